//go:build slow

package property

import (
	"path/filepath"
	"testing"
)

// The go command applies suggested fixes as they come, and checks nothing.
func TestGoCommandFixesKeepBehaviour(t *testing.T) {
	tool := filepath.Join(t.TempDir(), "lazyvet.exe")
	if err := goCommand(t, "../../..", "build", "-o", tool, "./cmd/lazyvet"); err != nil {
		t.Fatal(err)
	}
	for i, args := range [][]string{
		{"vet", "-vettool=" + tool, "-fix", "./..."},
		{"fix", "-fixtool=" + tool, "./..."},
	} {
		t.Run(args[0], func(t *testing.T) {
			tr := &trial{first: *first + (i+1)**programs, opts: Options{RecoverNearby: true}}
			tr.run(t, func(b *batch) {
				if err := goCommand(b.t, b.dir, args...); err != nil {
					b.t.Fatal(err)
				}
			})
			tr.wantShare(t, 4)
		})
	}
}
