package sink

import (
	"fmt"

	"github.com/lazyvet/lazyvet/lazy"
)

type Sink struct {
	On   bool
	kept []lazy.Thunk[int]
}

func (s *Sink) Always(t lazy.Thunk[int]) { fmt.Println(Value(t)) }

func (s *Sink) Maybe(t lazy.Thunk[int]) {
	if s.On {
		s.Always(t)
	}
}

func (s *Sink) Keep(t lazy.Thunk[int]) {
	s.kept = append(s.kept, t)
	s.Always(t)
}

func Value[T any](t lazy.Thunk[T]) T { return t.Force() }
