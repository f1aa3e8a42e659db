package lazy

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
)

var (
	errNotComputed = errors.New("lazy: cannot encode a Fallible that has no value; force it first")
	errGob         = errors.New("lazy: gob is not supported; use the plain value")
)

// MarshalJSON forces t and encodes its value. This is also how
// [log/slog.JSONHandler] prints a Thunk that is a field or an element of what is logged.
func (t Thunk[T]) MarshalJSON() ([]byte, error) {
	v := t.Force()
	return json.Marshal(&v) // the method may be that of *T, as for big.Int
}

// UnmarshalJSON decodes a new T, and sets *t to [Ready] of it. Like any
// assignment, that forces nothing and leaves the copies of *t alone.
// As for a plain T, null changes nothing unless T can be nil or gives it a meaning.
func (t *Thunk[T]) UnmarshalJSON(data []byte) error {
	var v T
	if err := json.Unmarshal(data, &v); err != nil {
		return err
	}
	if string(bytes.TrimSpace(data)) != "null" || takesNull(reflect.ValueOf(&v).Elem()) {
		*t = Ready(v)
	}
	return nil
}

// takesNull reports whether null means something to v, into which it was decoded.
func takesNull(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface:
		return true
	}
	return !v.IsZero()
}

// MarshalText forces t and returns the text form of its value, which is what
// [encoding/xml] uses. A string, a number, a bool, a []byte and an
// [encoding.TextMarshaler] have one, and so has a non-nil pointer to them.
// Any other value is an error.
func (t Thunk[T]) MarshalText() ([]byte, error) {
	v := t.Force()
	return formatText(reflect.ValueOf(&v))
}

// UnmarshalText reads what [Thunk.MarshalText] writes, and sets *t to [Ready] of it.
func (t *Thunk[T]) UnmarshalText(text []byte) error {
	var v T
	if err := parseText(text, reflect.ValueOf(&v).Elem()); err != nil {
		return err
	}
	*t = Ready(v)
	return nil
}

// GobDecode always fails. Without it, [encoding/gob] would decode
// any struct into a field of this type by dropping the data.
func (*Thunk[T]) GobDecode([]byte) error { return errGob }

// MarshalJSON encodes the value, and fails if there is none. It never forces f.
func (f Fallible[T]) MarshalJSON() ([]byte, error) {
	if v, ok := f.Peek(); ok {
		return Ready(v).MarshalJSON()
	}
	return nil, errNotComputed
}

// UnmarshalJSON is like [Thunk.UnmarshalJSON].
func (f *Fallible[T]) UnmarshalJSON(data []byte) error { return (*Thunk[T])(f).UnmarshalJSON(data) }

// MarshalText is like [Thunk.MarshalText], but fails if there is no value. It never forces f.
func (f Fallible[T]) MarshalText() ([]byte, error) {
	if v, ok := f.Peek(); ok {
		return Ready(v).MarshalText()
	}
	return nil, errNotComputed
}

// UnmarshalText is like [Thunk.UnmarshalText].
func (f *Fallible[T]) UnmarshalText(text []byte) error { return (*Thunk[T])(f).UnmarshalText(text) }

// GobDecode always fails, as [Thunk.GobDecode] does.
func (*Fallible[T]) GobDecode([]byte) error { return errGob }
