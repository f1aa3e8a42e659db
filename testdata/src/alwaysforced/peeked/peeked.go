package peeked

import (
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

func IsKnown(t lazy.Thunk[string]) bool {
	_, known := t.Peek()
	return known
}

// No Peek can get hold of this thunk.
func Confined(words []string) string {
	t := lazy.Delay(func() string { return strings.Join(words, " ") }) // want `alwaysforced.*in place$`
	return t.Force()
}

func Returned(name string) lazy.Thunk[string] {
	return lazy.Delay(func() string { return name + "!" }) // want `cheapthunk.*no fix: the Peek at`
}
