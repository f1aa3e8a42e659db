package lazy

import (
	"fmt"
	"log/slog"
)

// Format forces t and prints its value, with the same verb and flags.
func (t Thunk[T]) Format(f fmt.State, verb rune) {
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), t.Force()) // a Formatter cannot report an error
}

// LogValue forces t and returns its value. A [slog.Handler] calls it only for a
// record that it prints.
func (t Thunk[T]) LogValue() slog.Value {
	return slog.AnyValue(t.Force())
}

// notComputed is printed for a Fallible that has no value.
const notComputed = "<not computed>"

// Format prints the value, with the same verb and flags, or "<not computed>".
// It never forces f, as it has no context.
func (f Fallible[T]) Format(s fmt.State, verb rune) {
	if v, ok := f.Peek(); ok {
		Ready(v).Format(s, verb)
	} else {
		_, _ = fmt.Fprint(s, notComputed)
	}
}

// LogValue returns the value, or "<not computed>". It never forces f.
func (f Fallible[T]) LogValue() slog.Value {
	if v, ok := f.Peek(); ok {
		return slog.AnyValue(v)
	}
	return slog.StringValue(notComputed)
}
