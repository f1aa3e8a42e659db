// The race detector, and some architectures, make a call of an atomic load.

//go:build !race && (amd64 || arm64)

package lazy_test

import (
	"os/exec"
	"regexp"
	"testing"

	"github.com/lazyvet/lazyvet/lazy"
)

//go:noinline
func forceElsewhere(t thunk) int { return t.Force() }

var storedList lazy.Thunk[*int]

func TestAllocations(t *testing.T) {
	if testing.CoverMode() != "" {
		t.Skip("coverage counters prevent inlining")
	}
	body := func() int { return 1 }
	for _, test := range []struct {
		name string
		run  func()
		want float64
	}{
		{"Delay, besides the closure", func() { storedThunk = lazy.Delay(body) }, 1},
		{"Ready, stored", func() { storedThunk = lazy.Ready(1) }, 1},
		{"Ready of nil, stored", func() { storedList = lazy.Ready[*int](nil) }, 0},
		{"Ready, passed and forced", func() { sink = forceElsewhere(lazy.Ready(sink + 1)) }, 0},
	} {
		if got := testing.AllocsPerRun(100, test.run); got != test.want {
			t.Errorf("%s: %v allocations, want %v", test.name, got, test.want)
		}
	}
}

func TestForceIsInlined(t *testing.T) {
	out, err := exec.Command("go", "build", "-gcflags=-m", "./testdata/inlined").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, callee := range []string{"Force", "get"} {
		if !regexp.MustCompile(`inlined\.go.*inlining call to lazy\..*\.` + callee + `\n`).Match(out) {
			t.Errorf("%s is not inlined:\n%s", callee, out)
		}
	}
}
