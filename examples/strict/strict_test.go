package strict_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Programs that do the same with different data structures print the same.
const (
	queueSum     = "367500"
	dequeSum     = "29514450"
	longDequeSum = "471889650"
)

var outputs = map[string]string{
	"bankersdeque":      dequeSum,
	"bankersqueue":      queueSum,
	"binomialheap":      "-1988800",
	"bootstrappedqueue": queueSum,
	"catenablelist":     "245000",
	"fingertree":        longDequeSum,
	"gametree":          "9 turns, won: false",
	"implicitdeque":     longDequeSum,
	"implicitqueue":     queueSum,
	"nqueens":           "[6 4 2 7 5 3 1]",
	"pairingheap":       "6025",
	"parser":            "134 queries, 266 records, 362 fields",
	"physicistsqueue":   queueSum,
	"realtimedeque":     dequeSum,
	"realtimequeue":     queueSum,
}

func TestOutputs(t *testing.T) {
	dir := t.TempDir()
	if out, err := exec.Command("go", "build", "-ldflags=-s", "-o", dir, "./...").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	programs, err := os.ReadDir(dir)
	if err != nil || len(programs) != len(outputs) {
		t.Fatalf("built %d programs (%v), want %d", len(programs), err, len(outputs))
	}
	for _, program := range programs {
		name := strings.TrimSuffix(program.Name(), ".exe")
		// The cache of go test knows only of the files that the test itself looks at.
		if _, err := os.Stat(filepath.Join(name, "main.go")); err != nil {
			t.Error(err)
		}
		out, err := exec.Command(filepath.Join(dir, program.Name())).Output()
		if got := strings.TrimSpace(string(out)); err != nil || got != outputs[name] {
			t.Errorf("%s printed %q (%v), want %q", name, got, err, outputs[name])
		}
	}
}
