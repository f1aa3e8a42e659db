//go:build slow

package pprof_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// This is slow on a cold cache, where the go command first builds pprof.
func TestGoToolPprofOpensIt(t *testing.T) {
	file := filepath.Join(t.TempDir(), "waste.pprof")
	if err := os.WriteFile(file, encode(t, sample()), 0o666); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("go", "tool", "pprof", "-top", file).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	table := strings.Join(strings.Fields(string(out)), " ")
	for _, row := range []string{
		"700 87.50% 87.50% 700 87.50% moves(p) at tree.go:4 in tree.grow",
		"100 12.50% 100% 800 100% grow(root) at main.go:9 in main.main",
	} {
		if !strings.Contains(table, row) {
			t.Errorf("no row %q in:\n%s", row, out)
		}
	}
}
