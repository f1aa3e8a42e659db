package fix

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestWorkIsNotSharedAcrossAFormatterThatWrites(t *testing.T) {
	for printed, wantShared := range map[string]bool{"kit.Turning(xs)": false, "len(xs)": true} {
		dir := testmod.New(t, goMod+`
-- kit/kit.go --
package kit

type Turning []string

func (t Turning) String() string { t[0], t[1] = t[1], t[0]; return "" }

func Use() {}
-- main.go --
package main

import (
	"fmt"

	"m.test/kit"
)

func main() {
	kit.Use()
	xs := []string{"a", "b"}
	f := func(n int) int { return len(render(xs)) * n }
	for n := range 3 {
		fmt.Println(f(n), []any{`+printed+`})
	}
}
`+render)
		run(t, options(dir), true)
		if after := read(t, dir, "main.go"); strings.Contains(after, "shared") != wantShared {
			t.Errorf("with %s printed, want shared = %t:\n%s", printed, wantShared, after)
		}
	}
}

func TestForceDoesNotMoveAheadOfAFormatterThatWrites(t *testing.T) {
	dir := testmod.New(t, goMod+`
-- main.go --
package main

import (
	"fmt"

	"github.com/lazyvet/lazyvet/lazy"
)

type turning []string

func (t turning) String() string { t[0], t[1] = t[1], t[0]; return "" }

func main() {
	xs := []string{"a", "b"}
	text := lazy.Delay(func() string { return render(xs) })
	turned := fmt.Sprint(struct{ Inner any }{turning(xs)})
	fmt.Println(text.Force(), turned)
}
`+render)
	testmod.RequireLazy(t, dir, "../..")
	run(t, options(dir), true)
	if after := read(t, dir, "main.go"); strings.Contains(after, "text := render(xs)") {
		t.Errorf("the body runs ahead of the formatter:\n%s", after)
	}
}
