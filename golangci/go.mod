module github.com/lazyvet/lazyvet/golangci

go 1.26.0

require (
	github.com/golangci/plugin-module-register v0.1.2
	github.com/lazyvet/lazyvet v0.0.0
	golang.org/x/tools v0.53.0
)

require golang.org/x/mod v0.44.0 // indirect

replace github.com/lazyvet/lazyvet => ..
