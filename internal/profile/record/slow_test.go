//go:build slow

package record

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestAllCases(t *testing.T) {
	dirs, err := filepath.Glob("testdata/cases/*/main.go")
	if err != nil || len(dirs) == 0 {
		t.Fatal("no cases:", err)
	}
	for _, main := range dirs {
		t.Run(filepath.Base(filepath.Dir(main)), func(t *testing.T) {
			t.Parallel()
			checkCase(t, filepath.Dir(main))
		})
	}
}

func goEnv(t *testing.T, name string) string {
	t.Helper()
	out, err := exec.Command("go", "env", name).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(out))
}

func needCgo(t *testing.T) {
	if goEnv(t, "CGO_ENABLED") != "1" {
		t.Skip("needs cgo")
	}
}

func TestHookIsFreeOfRaces(t *testing.T) {
	needCgo(t)
	profile(t, "testdata/flows", "run -race .").wantMarks(t, "testdata/flows")
}

func TestCgoIsLeft(t *testing.T) {
	needCgo(t)
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- c/c.go --
package c

// static int twice(int x) { return 2 * x; }
import "C"

func Twice(p *int) int { return int(C.twice(C.int(*p))) }
-- main.go --
package main

import "m/c"

func main() {
	a := costly(1)
	b := costly(2) // suggest 0/1
	if c.Twice(&a) < 0 {
		println(b)
	}
}
`+costly)
	o := profile(t, dir, "run .")
	o.wantMarks(t, dir)
	o.wantNotices(t, "m/c is not instrumented: it uses cgo")
}

func TestLargeDataHandedOverOften(t *testing.T) {
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- main.go --
package main

import "reflect"

type node struct {
	val  int
	next *node
}

func main() {
	var list *node
	for i := range 100_000 {
		list = &node{costly(i), list}
		reflect.ValueOf(list)
	}
}
`+costly)
	o := profile(t, dir, "run .")
	o.wantMarks(t, dir)
	o.wantNotices(t, "too large to follow")
}
