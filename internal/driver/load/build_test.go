package load_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// The external test of a sees a's test variant, both directly and through b.
const variants = `
-- go.mod --
module m

go 1.26
-- a/a.go --
package a

type T struct{}
-- a/tagged.go --
//go:build extra

package a
-- a/in_test.go --
package a

func (T) OnlyInTests() {}
-- a/out_test.go --
package a_test

import ("m/a"; "m/b")

var _ a.T = b.New()
var _ = b.New().OnlyInTests
-- b/b.go --
package b

import "m/a"

func New() a.T { return a.T{} }
-- b/b_test.go --
package b
-- broken/broken.go --
package broken

var _ = undefined
`

func TestCheckBuild(t *testing.T) {
	dir := testmod.New(t, variants)
	c := load.Config{Dir: dir, Patterns: []string{"./a", "m/none..."}, Flags: []string{"-tags=extra"}}
	build, err := load.ListBuild(t.Context(), c, true)
	if err != nil {
		t.Fatal(err)
	}
	if len(build.Named) != 1 || build.Named[0].ID != "m/a" {
		t.Errorf("the named packages are %v, want m/a", build.Named)
	}
	pkgs, err := build.Check(t.Context(), func(p *load.Package) bool { return p.Module != nil && p.Name != "main" })
	if err != nil {
		t.Fatal(err)
	}
	var files []string
	for _, p := range pkgs {
		for name := range p.Sources {
			files = append(files, filepath.Base(name))
		}
	}
	slices.Sort(files)
	if got, want := strings.Join(files, " "), "a.go b.go in_test.go out_test.go tagged.go"; got != want {
		t.Errorf("checked %s, want %s", got, want)
	}
}

func TestCompile(t *testing.T) {
	c := load.Config{Dir: testmod.New(t, variants), Patterns: []string{"./..."}}
	broken, err := load.Compile(t.Context(), c, false)
	if err != nil || len(broken) != 1 || !strings.Contains(broken["m/broken"], "broken.go:3:9: undefined") {
		t.Errorf("got %q, %v, want only m/broken", slices.Collect(maps.Values(broken)), err)
	}
}
