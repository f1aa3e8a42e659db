// Package assert panics when a claim is false.
package assert

import "fmt"

func That(ok bool, msg string) {
	if !ok {
		panic(msg)
	}
}

func Not(bad bool, format string, args ...any) {
	if bad {
		panic(fmt.Sprintf(format, args...))
	}
}

func Equal[T comparable](got, want T, msg string) {
	if got != want {
		panic(fmt.Sprint(msg, got, want))
	}
}

func Same(got, want any, msg string) { That(got == want, msg) }
