// A span that is not recorded ignores its attributes.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

type attribute struct{ key, value string }

type span struct {
	recording  bool
	attributes []attribute
}

func (s *span) IsRecording() bool { return s != nil && s.recording }

func (s *span) SetAttributes(attributes ...attribute) {
	if !s.IsRecording() {
		return
	}
	s.attributes = append(s.attributes, attributes...)
}

func (s *span) AddEvent(name string, fields map[string]string) {
	if s == nil || !s.recording {
		return
	}
	fmt.Println(name, fields)
}

func handle(s *span, xs []int) {
	s.SetAttributes(attribute{"all", work.Dump(xs)})               // want "eagerarg"
	s.AddEvent("handled", map[string]string{"all": work.Dump(xs)}) // want "eagerarg"
}

func main() {
	for i, s := range []*span{nil, {}, {recording: true}} {
		handle(s, work.Data(i))
		fmt.Println(s)
	}
}
