module github.com/lazyvet/lazyvet

go 1.26.0

require (
	github.com/aymanbagabas/go-udiff v0.4.2
	github.com/google/pprof v0.0.0-20261118010117-084b33a85f63
	golang.org/x/mod v0.44.0
	golang.org/x/sync v0.25.0
	golang.org/x/term v0.49.0
	golang.org/x/tools v0.53.0
)

require golang.org/x/sys v0.51.0 // indirect
