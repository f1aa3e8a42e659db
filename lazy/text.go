package lazy

import (
	"bytes"
	"encoding"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// This file gives values the text form that encoding/xml does, without importing it.

func formatText(v reflect.Value) ([]byte, error) {
	indirect := v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface
	if indirect && v.IsNil() {
		return nil, fmt.Errorf("lazy: a nil %s has no text form", v.Type())
	}
	if m, ok := reflect.TypeAssert[encoding.TextMarshaler](v); ok && v.Kind() != reflect.Interface {
		return m.MarshalText()
	}
	switch {
	case indirect:
		return formatText(v.Elem())
	case v.Kind() == reflect.String:
		return []byte(v.String()), nil
	case isBytes(v.Type()):
		return bytes.Clone(v.Bytes()), nil
	case v.Kind() == reflect.Bool:
		return strconv.AppendBool(nil, v.Bool()), nil
	case v.CanInt():
		return strconv.AppendInt(nil, v.Int(), 10), nil
	case v.CanUint():
		return strconv.AppendUint(nil, v.Uint(), 10), nil
	case v.CanFloat():
		return strconv.AppendFloat(nil, v.Float(), 'g', -1, v.Type().Bits()), nil
	}
	return nil, noTextForm(v.Type())
}

// parseText sets v, which is addressable. After an error, v is of no use.
func parseText(text []byte, v reflect.Value) error {
	if u, ok := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr()); ok {
		return u.UnmarshalText(text)
	}
	word := strings.TrimSpace(string(text))
	switch {
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return parseText(text, v.Elem())
	case v.Kind() == reflect.String:
		v.SetString(string(text))
		return nil
	case isBytes(v.Type()):
		v.SetBytes(bytes.Clone(text))
		return nil
	case v.Kind() == reflect.Bool:
		b, err := strconv.ParseBool(word)
		v.SetBool(b)
		return err
	case v.CanInt():
		n, err := strconv.ParseInt(word, 10, v.Type().Bits())
		v.SetInt(n)
		return err
	case v.CanUint():
		n, err := strconv.ParseUint(word, 10, v.Type().Bits())
		v.SetUint(n)
		return err
	case v.CanFloat():
		x, err := strconv.ParseFloat(word, v.Type().Bits())
		v.SetFloat(x)
		return err
	}
	return noTextForm(v.Type())
}

func isBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

func noTextForm(t reflect.Type) error {
	return fmt.Errorf("lazy: %s has no text form; use the plain value", t)
}
