package names

import "strings"

// IsAssertion reports whether a function, such as assertSorted, only checks what should hold.
func IsAssertion(name string) bool {
	return startsWithWord(name, "assert", "assertf", "expect", "require", "ensure")
}

// MakesError reports whether a function, such as ctx.Err or errNotFound, is called for an error that is not nil.
func MakesError(name string) bool {
	return strings.Contains(name, "Err") || strings.HasPrefix(name, "err")
}

// ReportsError reports whether a function, such as http.Error or log.Fatalf, tells someone of a failure.
func ReportsError(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "error") || strings.HasPrefix(name, "fatal")
}
