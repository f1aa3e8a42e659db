module example

go 1.26.0

require github.com/lazyvet/lazyvet v0.0.0

replace github.com/lazyvet/lazyvet => ../..
