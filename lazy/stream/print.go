package stream

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
)

// maxPrinted ends the printing of a stream that leads back to itself.
const maxPrinted = 100

var errEncoding = errors.New("stream: a Stream may be endless, so it is not encoded or decoded; use a slice")

// Format prints the elements that have been computed, each with the same verb and
// flags, as in [1 2 3]. It computes none. If more may follow, or after 100, it ends in "...".
func (s Stream[T]) Format(f fmt.State, verb rune) {
	var words []string
	c, known := s.first.Peek()
	for ; c != nil && len(words) < maxPrinted; c, known = c.tail.first.Peek() {
		words = append(words, fmt.Sprintf(fmt.FormatString(f, verb), c.head))
	}
	if c != nil || !known {
		words = append(words, "...")
	}
	_, _ = fmt.Fprintf(f, "[%s]", strings.Join(words, " ")) // a Formatter cannot report an error
}

// LogValue returns the text that [Stream.Format] prints.
func (s Stream[T]) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(s)) }

// MarshalText always fails, so that JSON and XML do not take s for an empty struct.
// Encode slices.Collect(s.All()) instead.
func (Stream[T]) MarshalText() ([]byte, error) { return nil, errEncoding }

// UnmarshalText always fails, so that JSON and XML do not drop the data.
func (*Stream[T]) UnmarshalText([]byte) error { return errEncoding }

// GobDecode always fails, so that gob does not drop the data.
func (*Stream[T]) GobDecode([]byte) error { return errEncoding }
