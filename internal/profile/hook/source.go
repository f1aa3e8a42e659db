package hook

import "embed"

// Source holds the files that go into an instrumented program, and this one, which does not.
//
//go:embed *.go *.s
var Source embed.FS
