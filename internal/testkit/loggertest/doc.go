// Package loggertest tests eagerarg against real logging libraries. It is a
// module of its own, so that lazyvet does not require them.
//
// The packages under programs waste work at the lines that end in "// want".
// Each file that a fix changes has a golden file; go test -update rewrites those.
package loggertest
