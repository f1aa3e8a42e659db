package stream_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/lazy/stream"
)

func TestPrintingComputesNothing(t *testing.T) {
	unread := stream.Defer(func() ints { panic("computed") })
	var ones ints
	ones = stream.Cons(1, stream.Defer(func() ints { return ones }))
	stream.Fold(stream.Take(ones, 2), 0, add)
	for want, s := range map[string]ints{
		"[]":       {},
		"[...]":    unread,
		"[01 02]":  stream.Cons(1, stream.Cons(2, ints{})),
		"[01 ...]": stream.Cons(1, unread),
		"[" + strings.Repeat("01 ", 100) + "...]": ones,
	} {
		if got := fmt.Sprintf("%02d", s); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	var logged strings.Builder
	slog.New(slog.NewJSONHandler(&logged, nil)).Info("", "s", stream.Cons(1, unread))
	if want := `"s":"[1 ...]"`; !strings.Contains(logged.String(), want) {
		t.Errorf("logged %s, want %s", &logged, want)
	}
}

func TestEncodingFails(t *testing.T) {
	type record struct{ S ints }
	_, toJSON := json.Marshal(record{})
	_, toXML := xml.Marshal(record{})
	var wire bytes.Buffer
	if err := gob.NewEncoder(&wire).Encode(struct{ S struct{ N int } }{}); err != nil {
		t.Fatal(err)
	}
	for name, err := range map[string]error{
		"to JSON":        toJSON,
		"to XML":         toXML,
		"to gob":         gob.NewEncoder(new(bytes.Buffer)).Encode(record{}),
		"from an array":  json.Unmarshal([]byte(`{"S": [1]}`), new(record)),
		"from an object": json.Unmarshal([]byte(`{"S": {"N": 1}}`), new(record)),
		"from XML":       xml.Unmarshal([]byte(`<record><S>1</S></record>`), new(record)),
		"from gob":       gob.NewDecoder(&wire).Decode(new(record)),
	} {
		if err == nil || !strings.Contains(err.Error(), "Stream") {
			t.Errorf("%s: got %v, want an error that names the type", name, err)
		}
	}
}
