package directive

import (
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

func SameLine(n int) lazy.Thunk[string] {
	return lazy.Ready(strings.Repeat("a", n)) //lazyvet:ignore missingdelay always forced
}

func LineAbove(n int) []lazy.Thunk[string] {
	//lazyvet:ignore missingdelay always forced
	return []lazy.Thunk[string]{
		lazy.Ready(strings.Repeat("a", n)),
	}
}

// Declaration is silenced whole.
//
//lazyvet:ignore missingdelay always forced
func Declaration(n int) (a, b lazy.Thunk[string]) {
	a = lazy.Ready(strings.Repeat("a", n))
	b = lazy.Ready(strings.Repeat("b", n))
	return a, b
}

func Wrong(n int) int {
	n++ //lazyvet:ignore eagerarg stale // want `directive: //lazyvet:ignore eagerarg silences nothing`
	n++ //lazyvet:ignore lazy why // want `unknown check "lazy"`
	n++ //lazyvet:ignore // want `write //lazyvet:ignore CHECK reason`
	n++ //lazyvet:skip // want `unknown directive //lazyvet:skip`
	n++ //lazyvet:pure // want `belongs in the doc comment of a function`
	n++ //lazyvet:ignore reforce the check is off, so nobody can tell
	return n
}

func NoReason(n int) lazy.Thunk[string] {
	return lazy.Ready(strings.Repeat("a", n)) //lazyvet:ignore missingdelay // want `give a reason`
}
