package main

import (
	"fmt"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

func shout(text string) lazy.Thunk[string] {
	return lazy.Delay(func() string { return strings.ToUpper(text) })
}

func throughParameter(n int) {
	kept = append(kept, shout(render(n))) // want "missingdelay"
	fmt.Println(shout(render(n)).Force())
}

type note struct{ title, body string }

func file(n note) string {
	kept = append(kept, lazy.Delay(func() string { return strings.ToLower(n.body) }))
	return strings.ToUpper(n.title)
}

func throughField(n int) string {
	return file(note{
		title: render(n),
		body:  render(n + 1), // want "missingdelay"
	})
}

type sink interface {
	keep(text string)
	show(text string)
}

type (
	memory  struct{}
	console struct{}
)

func (memory) keep(text string)  { kept = append(kept, lazy.Ready(text)) }
func (memory) show(text string)  { kept = append(kept, lazy.Ready(text)) }
func (console) keep(text string) { kept = append(kept, lazy.Ready(text)) }
func (console) show(text string) { fmt.Println(text) }

func throughInterface(n int) {
	for _, s := range []sink{memory{}, console{}} {
		s.keep(render(n)) // want "missingdelay"
		s.show(render(n))
	}
}

// A cached is a wrapper of sync.Once, which is inferred to be lazy.
type cached[T any] struct {
	once  sync.Once
	make  func() T
	value T
}

func newCached[T any](make func() T) *cached[T] { return &cached[T]{make: make} }

func (c *cached[T]) get() T {
	c.once.Do(func() { c.value = c.make() })
	return c.value
}

func throughWrapper(n int) *cached[int] {
	text := render(n) // want `only used in the body of a sync.Once`
	return newCached(func() int { return strings.Count(text, "2") })
}

type quoted struct{ text string }

func (q quoted) String() string { return fmt.Sprintf("%q", q.text) }

func intoStringer(n int) fmt.Stringer {
	fmt.Println(quoted{render(n)})
	return quoted{render(n)} // want `only kept for quoted.String`
}

func listing(words []string) string { return strings.Join(words, ",") }

func inputChanges(words []string) {
	text := listing(words) // want `no fix: listing\(words\) reads a slice's elements, which may change`
	kept = append(kept, lazy.Delay(func() string { return strings.ToUpper(text) }))
	words[0] = ""
}
