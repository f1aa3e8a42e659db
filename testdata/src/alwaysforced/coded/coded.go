// Package coded has no finding: encoding a thunk forces it, and decoding replaces it.
package coded

import (
	"encoding/json"
	"encoding/xml"
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

func Default(words []string, data []byte) string {
	t := lazy.Delay(func() string { return strings.Join(words, " ") })
	_ = t.UnmarshalText(data)
	return t.Force()
}

func Setting(words []string, data []byte) string {
	setting := struct{ Name lazy.Thunk[string] }{lazy.Delay(func() string { return strings.Join(words, " ") })}
	_ = json.Unmarshal(data, &setting)
	return setting.Name.Force()
}

func Text(words []string, wanted bool) ([]byte, error) {
	t := lazy.Delay(func() string { return strings.Join(words, " ") })
	if !wanted {
		return nil, nil
	}
	return t.MarshalText()
}

func XML(words []string) ([]byte, error) {
	type page struct{ Title lazy.Thunk[string] }
	return xml.Marshal(page{lazy.Delay(func() string { return strings.Join(words, " ") })})
}
