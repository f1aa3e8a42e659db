package store

import (
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

type Item struct{ Tags lazy.Thunk[[]string] }

func New(text string) Item {
	return Item{lazy.Delay(func() []string { return strings.Fields(text) })}
}

func Counted(text string) Item { return Item{lazy.Ready(make([]string, len(text)))} }

type Options struct{ Name, Text string }

func FromOptions(o *Options) (Item, bool) { return New(o.Text), o.Name == "" }

func Maker() func(string) Item { return New }

type Shelf interface{ Put(text string) Item }

type shelf struct{}

func (shelf) Put(text string) Item { return New(text) }

func NewShelf() Shelf { return shelf{} }
