//go:build slow

package property

import (
	"path/filepath"
	"testing"
)

// The go command applies suggested fixes as they come, and checks nothing.
func TestGoCommandFixesKeepBehaviour(t *testing.T) {
	tool := filepath.Join(t.TempDir(), "lazyvet.exe")
	goCommand(t, "../../..", "build", "-o", tool, "./cmd/lazyvet")
	for i, args := range [][]string{
		{"vet", "-vettool=" + tool, "-fix", "./..."},
		{"fix", "-fixtool=" + tool, "./..."},
	} {
		t.Run(args[0], func(t *testing.T) {
			b := newBatch(t, *first+(i+1)**programs, *programs)
			goCommand(t, b.dir, args...)
			rewritten := b.compare()
			t.Logf("rewrote %d of %d programs", rewritten, *programs)
			if rewritten*4 < *programs {
				t.Error("too few were rewritten for the test to mean much")
			}
		})
	}
}
