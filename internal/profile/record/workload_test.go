package record

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// costly is a function for test programs, in the oldest Go.
const costly = `
func costly(n int) int {
	sum := 0
	for i := 0; i < 1000; i++ {
		sum += i * n
	}
	return sum
}
`

const endings = `
-- go.mod --
module m

go 1.26
-- main.go --
package main

import ("fmt"; "os"; "time")

func main() {
	var how string
	fmt.Scan(&how)
	xs := make([]int, 1000)
	for i := range xs {
		xs[i] = costly(i) // suggest
	}
	fmt.Println(xs[1], os.Args[1:])
	switch how {
	case "panic":
		panic("on purpose")
	case "exit":
		os.Exit(7)
	case "exit0":
		os.Exit(0)
	case "wait":
		time.Sleep(time.Hour)
	case "read":
		fmt.Println(xs)
	}
}
` + costly

func TestEndings(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, endings)
	for how, status := range map[string]int{"panic": 2, "exit": 7, "exit0": 0} {
		o := profileWith(t.Context(), t, dir, "run . -a b", Options{Stdin: strings.NewReader(how)})
		if o.status != status || o.Partial == "" || o.stdout != "499500 [-a b]\n" {
			t.Errorf("%s: status %d, partial %q, output %q", how, o.status, o.Partial, o.stdout)
		}
		if how == "panic" && !strings.Contains(o.stderr, "main.go:15") {
			t.Errorf("the trace lacks the line of the panic:\n%s", o.stderr)
		}
		o.wantMarks(t, dir)
	}
}

// An interrupter ends a context when it is written to.
type interrupter context.CancelFunc

func (cancel interrupter) Write(p []byte) (int, error) {
	cancel()
	return len(p), nil
}

func TestInterrupt(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, endings)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := profileWith(ctx, t, dir, "run main.go", Options{Stdin: strings.NewReader("wait"), Stdout: interrupter(cancel)})
	if o.Partial != "the run was interrupted" || o.status != 130 && runtime.GOOS != "windows" {
		t.Errorf("status %d, partial %q", o.status, o.Partial)
	}
	o.wantMarks(t, dir)
}

func TestUsesCountPastTheCap(t *testing.T) {
	t.Parallel()
	o := profileWith(t.Context(), t, testmod.New(t, endings), "run .", Options{Stdin: strings.NewReader("read"), MaxValues: 100})
	if !o.Capped || o.Values > 200 || len(o.Suggestions) > 0 {
		t.Errorf("capped %v, with %d values and the suggestions %+v", o.Capped, o.Values, o.Suggestions)
	}
	o.wantNotices(t, "cap of 100 values")
}

func TestTests(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- a/a.go --
package a

type Row struct{ ID, Sum int }

func New(id int) Row {
	return Row{id, costly(id)} // suggest 1/40
}
`+costly+`
-- a/a_test.go --
package a

import "testing"

var sink int

func BenchmarkCostly(b *testing.B) {
	for b.Loop() {
		sink = costly(1)
	}
}

func TestNotRun(t *testing.T) { t.Fatal(New(1).Sum) }

func TestFails(t *testing.T) {
	for i := range 20 {
		if row := New(i); row.ID == 1 {
			t.Error(row.Sum)
		}
	}
}
-- b/b_test.go --
package b_test

import ("m/a"; "testing")

func TestParallel(t *testing.T) {
	for i := range 20 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			if a.New(i).ID != i {
				t.Fail()
			}
		})
	}
}
`)
	before := readTree(t, dir)
	o := profileWith(t.Context(), t, dir, "test ./... -skip NotRun -bench . -benchtime 50x", Options{})
	if o.status != 1 || o.Partial != "tests failed" || !strings.Contains(o.stdout, "a_test.go:18: 499500") {
		t.Errorf("status %d, partial %q:\n%s", o.status, o.Partial, o.stdout)
	}
	o.wantMarks(t, dir)
	o.wantNotices(t)
	if !maps.Equal(before, readTree(t, dir)) {
		t.Error("the module was changed")
	}
}

func TestWorkspaceWithVendorAndOldGo(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, `
-- go.work --
go 1.26

use (
	./app
	./old
)
-- vendor/modules.txt --
## workspace
# example.com/dep v1.0.0
## explicit
example.com/dep
-- vendor/example.com/dep/dep.go --
package dep

func First(p *[2]int) int { return p[0] }
-- app/go.mod --
module app

go 1.26

require example.com/dep v1.0.0
-- app/main.go --
package main

import ("example.com/dep"; "old")

func main() { println(dep.First(old.Pair()), old.Last()) }
-- old/go.mod --
module old

go 1.12
-- old/old.go --
`+"\ufeff"+strings.ReplaceAll(`//go:build !never
// +build !never

package old // import "old"

func Pair() *[2]int { return &[2]int{costly(1), 0} }

// Last returns 3 as long as the turns share their variable.
func Last() int {
	unused := len(`+"`a\nb`"+`)
	var first *int
	for i := 0; i < 3; i++ {
		wasted := costly(i) // suggest 0/3
		if i == 0 {
			first = &i
		} else if i < 0 {
			return wasted + unused
		}
	}
	return *first
}
`, "\n", "\r\n")+costly)
	o := profile(t, dir, "run ./app")
	if o.stderr != "499500 3\n" {
		t.Errorf("it prints %q", o.stderr)
	}
	o.wantMarks(t, dir)
	o.wantNotices(t)
}

func TestWhatCannotBeInstrumentedIsLeft(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- main.go --
package main

var shared int

func main() {
	shared = costly(1)
	wasted := costly(2) // suggest 0/1
	println(clash(&[]int{costly(3)}), tight(costly(4)), file(costly(5)))
	if shared < 0 {
		println(wasted)
	}
}

func clash(p *[]int) int {
	_lvc := shared // a name that the added code needs
	return _lvc + (*p)[0]
}

//go:nosplit
func tight(x int) int { return x }
`+costly+`
-- other.go --
package main

import _lvh "strings"

func file(x int) int { return x + _lvh.Count("", "") }
`)
	o := profile(t, dir, "run .")
	if o.stderr != "1998000 1998000 2497501\n" {
		t.Errorf("it prints %q", o.stderr)
	}
	o.wantMarks(t, dir)
	o.wantNotices(t, "main.clash is not instrumented", "main.tight is not instrumented", "other.go is not instrumented")
}

func TestThunks(t *testing.T) {
	t.Parallel()
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	dir := testmod.New(t, fmt.Sprintf(`
-- go.mod --
module m

go 1.26.0

require github.com/lazyvet/lazyvet v0.0.0

replace github.com/lazyvet/lazyvet => %q
-- main.go --
package main

import ("sync"; "github.com/lazyvet/lazyvet/lazy")

var once = sync.OnceValues(func() (int, error) { return costly(1), nil })

type stream struct{ tail lazy.Thunk[*stream] }

func endless() *stream { return &stream{lazy.Delay(endless)} }

func main() {
	sum, _ := once()
	s := endless()
	for i := range 100 {
		x := costly(i) // suggest 5/100
		seldom := lazy.Delay(func() int { return x + costly(i) })
		always := sync.OnceValue(func() int { return costly(i) })
		cheap := lazy.Delay(func() int { return i })
		if sum += always() + always(); i < 5 {
			sum += seldom.Force() + cheap.Force()
		}
		s = s.tail.Force()
	}
	println(sum)
}
`, root)+costly)
	o := profile(t, dir, "run -mod=mod .")
	got := map[int]string{}
	for _, thunk := range o.Thunks {
		got[thunk.Line] = fmt.Sprint(thunk.Kind, " ", thunk.Forced, thunk.Made, thunk.Pays)
	}
	want := map[int]string{
		5: "sync.OnceValues 1 1 true", 9: "lazy.Delay 100 101 true", 16: "lazy.Delay 5 100 true",
		17: "sync.OnceValue 100 100 false", 18: "lazy.Delay 5 100 false",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	o.wantMarks(t, dir)
}

func TestBadWorkloads(t *testing.T) {
	t.Parallel()
	dir := testmod.New(t, `
-- go.mod --
module m

go 1.26
-- lib/lib.go --
package lib
-- typo/main.go --
package main

func main() { undefined() }
-- lost/main.go --
package main

import _ "m/nowhere"
`)
	for line, want := range map[string]string{
		"run ./typo":     "main.go:3:15: undefined",
		"run ./lost":     "m/nowhere",
		"run ./lib":      "not a main package",
		"run ./absent":   "absent",
		"test m/none...": "matched no packages",
		"test cmp":       "only packages of the main module",
	} {
		if _, _, err := Record(t.Context(), parse(t, dir, line), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
