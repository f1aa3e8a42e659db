package lazy

import (
	"encoding/json"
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

// MarshalJSON forces t and encodes its value. This is how [slog.JSONHandler]
// prints a Thunk that is a field or an element of what is logged.
func (t Thunk[T]) MarshalJSON() ([]byte, error) {
	return json.Marshal(t.Force())
}
