package lazy_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/lazy"
)

type pair struct{ A, B int }

type record[T any] struct {
	XMLName xml.Name `xml:"r" json:"-"`
	V       T
}

type codec struct {
	marshal   func(any) ([]byte, error)
	unmarshal func([]byte, any) error
}

var asJSON, asXML = codec{json.Marshal, json.Unmarshal}, codec{xml.Marshal, xml.Unmarshal}

func delayed[T any](v T) lazy.Thunk[T] { return lazy.Delay(func() T { return v }) }

// survives checks that a Thunk and a Fallible of v are encoded as v is, and come back.
func survives[T any](t *testing.T, v T, codecs ...codec) {
	t.Helper()
	for _, c := range codecs {
		want, plainErr := c.marshal(&record[T]{V: v})
		got, err := c.marshal(record[lazy.Thunk[T]]{V: delayed(v)})
		if err = errors.Join(plainErr, err); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%T: got %s, %v; want %s", v, got, err, want)
		}
		back := record[lazy.Thunk[T]]{V: lazy.Delay(func() T { panic("the old value is forced") })}
		if err := c.unmarshal(want, &back); err != nil || !reflect.DeepEqual(back.V.Force(), v) {
			t.Errorf("%s came back as %v, %v", want, back.V, err)
		}
		var fallible record[lazy.Fallible[T]]
		decodeErr := c.unmarshal(want, &fallible)
		_, forceErr := fallible.V.Force(t.Context())
		got, err = c.marshal(fallible)
		if err = errors.Join(decodeErr, forceErr, err); err != nil || !bytes.Equal(got, want) {
			t.Errorf("a Fallible of %T: got %s, %v; want %s", v, got, err, want)
		}
	}
}

func TestValuesSurviveEncoding(t *testing.T) {
	survives(t, " <a> ", asJSON, asXML)
	survives(t, 0, asJSON, asXML)
	survives(t, int8(-7), asJSON, asXML)
	survives(t, uint64(1<<63), asJSON, asXML)
	survives(t, float32(0.1), asJSON, asXML)
	survives(t, true, asJSON, asXML)
	survives(t, []byte("ab"), asJSON, asXML)
	survives(t, new(3), asJSON, asXML)
	survives(t, netip.MustParseAddr("::1"), asJSON, asXML)
	survives(t, *big.NewInt(5), asJSON, asXML)
	survives(t, big.NewInt(5), asJSON, asXML)
	survives(t, pair{1, 2}, asJSON)
	survives(t, map[string][]int{"a": {1}}, asJSON)
	survives[*pair](t, nil, asJSON)
	survives[any](t, nil, asJSON)
}

func TestDecodingIsAnAssignment(t *testing.T) {
	th := delayed(1)
	copied := th
	for _, step := range []struct {
		text  string
		want  int
		fails bool
	}{{`2`, 2, false}, {`null`, 2, false}, {`{"A": 3}`, 2, true}, {`"3"`, 2, true}} {
		if err := json.Unmarshal([]byte(step.text), &th); (err != nil) != step.fails || th.Force() != step.want {
			t.Errorf("after %s: got %v, %v; want %d", step.text, th, err, step.want)
		}
	}
	if _, forced := copied.Peek(); forced || copied.Force() != 1 {
		t.Error("decoding touched a copy")
	}
}

func TestWhatCannotBeEncodedFails(t *testing.T) {
	second := func(_ []byte, err error) error { return err }
	fromGob := func(into any) error {
		var wire bytes.Buffer
		if err := gob.NewEncoder(&wire).Encode(record[pair]{V: pair{1, 2}}); err != nil {
			t.Fatal(err)
		}
		return gob.NewDecoder(&wire).Decode(into)
	}
	unforced := lazy.Try(func(context.Context) (int, error) { panic("forced") })
	for i, test := range []struct {
		err  error
		want string
	}{
		{second(xml.Marshal(delayed(pair{}))), "pair has no text form"},
		{second(xml.Marshal(delayed([]int{1}))), "[]int has no text form"},
		{second(xml.Marshal(delayed[any]((*big.Int)(nil)))), "nil *big.Int has no text form"},
		{xml.Unmarshal([]byte("<r><A>1</A></r>"), new(lazy.Thunk[pair])), "pair has no text form"},
		{xml.Unmarshal([]byte("<r>300</r>"), new(lazy.Thunk[int8])), "out of range"},
		{xml.Unmarshal([]byte("<r/>"), new(thunk)), "invalid syntax"},
		{second(json.Marshal(unforced)), "force it first"},
		{second(xml.Marshal(unforced)), "force it first"},
		{gob.NewEncoder(io.Discard).Encode(record[thunk]{}), "no exported fields"},
		{gob.NewEncoder(io.Discard).Encode(record[lazy.Fallible[int]]{}), "no exported fields"},
		{fromGob(new(record[lazy.Thunk[pair]])), "Thunk"},
		{fromGob(new(record[lazy.Fallible[pair]])), "Fallible"},
	} {
		if test.err == nil || !strings.Contains(test.err.Error(), test.want) {
			t.Errorf("%d: got the error %v, want %q", i, test.err, test.want)
		}
	}
}

func TestPrintingAFallible(t *testing.T) {
	f := lazy.Try(func(context.Context) (int, error) { return 7, nil })
	prints := func(want string) {
		t.Helper()
		if got := fmt.Sprintf("%03d %v", f, f.LogValue()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	prints("<not computed> <not computed>")
	if _, err := f.Force(t.Context()); err != nil {
		t.Fatal(err)
	}
	prints("007 7")
}

// The docs promise these results.
func TestWhatSeesTheThunkItself(t *testing.T) {
	forced := delayed(1)
	forced.Force()
	omitted, _ := json.Marshal(struct {
		Zero, Ready, Delayed thunk              `json:",omitzero"`
		Text                 lazy.Thunk[string] `json:",omitzero"`
		Empty                thunk              `json:",omitempty"`
	}{Ready: lazy.Ready(0), Delayed: delayed(0), Text: lazy.Ready("")})
	errorf := fmt.Errorf // go vet would refuse the call
	wrapped := errorf("%w", lazy.Ready(io.EOF))
	for claim, holds := range map[string]bool{
		"two Delays differ":              forced != delayed(1),
		"unforced ones are deeply equal": reflect.DeepEqual(delayed(1), delayed(2)),
		"a forced one is not":            !reflect.DeepEqual(forced, delayed(1)),
		"omitzero drops the zero Thunk":  string(omitted) == `{"Delayed":0,"Text":"","Empty":0}`,
		"%w does not wrap":               !errors.Is(wrapped, io.EOF) && strings.HasPrefix(wrapped.Error(), "%!w("),
	} {
		if !holds {
			t.Errorf("it is false that %s", claim)
		}
	}
}
