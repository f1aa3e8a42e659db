package tune

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestRunner(t *testing.T) {
	const program = `package main // the meter's import goes before this comment
import ("os"; "time")
var kept *[100]byte
func main() { BODY; time.Sleep(0); os.Exit(0) }
`
	dir := testmod.New(t, "-- go.mod --\nmodule m\ngo 1.16\n-- main.go --\n"+program)
	main := filepath.Join(dir, "main.go")
	r, err := newRunner(t.Context(), &workload.Workload{Dir: dir, Packages: []string{"."}}, []string{main}, os.DevNull)
	if err != nil {
		t.Fatal(err)
	}
	defer r.close()
	run := func(body string, limit time.Duration) (outcome, error) {
		return r.run(t.Context(), []patch.File{{Path: main, New: []byte(strings.Replace(program, "BODY", body, 1))}}, limit)
	}
	o, err := run("for i := 0; i < 50000; i++ { kept = new([100]byte) }", 0)
	if err != nil || o.allocs/1000 != 50 || o.bytes < 50000*100 || o.wall <= 0 {
		t.Errorf("got %+v, %v, want about 50,000 allocations of 100 bytes", o.reading, err)
	}
	if _, err := run(`panic("boom")`, 0); err == nil || !strings.Contains(err.Error(), "panic: boom") {
		t.Errorf("got %v, want the panic", err)
	}
	if _, err := run("time.Sleep(time.Hour)", time.Millisecond); !errors.Is(err, errOverdue) {
		t.Errorf("got %v, want %v", err, errOverdue)
	}
}

func TestBenchmarksDoFixedWork(t *testing.T) {
	for command, want := range map[string]string{
		"test . -bench X":               "test . -bench=X -benchtime=10x",
		"test . -benchtime 1s -bench X": "test . -benchtime=1s -bench=X -benchtime=10x",
		"test . -bench X -benchtime 1s": "test . -bench=X -benchtime=1s -benchtime=10x",
		"test . -bench X -benchtime 3x": "test . -bench=X -benchtime=3x",
		"test . -args -bench=X":         "test . -args -bench=X",
		"run . -bench=X":                "run . -bench=X",
	} {
		w, err := workload.Parse(strings.Fields(command))
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := withFixedWork(w); got.String() != want {
			t.Errorf("%s became %s, want %s", command, got, want)
		}
	}
}

func TestInputIsSaved(t *testing.T) {
	name := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(name, []byte("read, unread"), 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if _, err := file.Seek(int64(len("read, ")), io.SeekStart); err != nil {
		t.Fatal(err)
	}
	for _, source := range []io.Reader{file, strings.NewReader("unread")} {
		in, r, err := SaveInput(source)
		if err != nil {
			t.Fatal(err)
		}
		first, err1 := io.ReadAll(r)
		later, err2 := os.ReadFile(in.freeze())
		if string(first) != "unread" || string(later) != "unread" {
			t.Errorf("%T: the runs get %q (%v) and %q (%v)", source, first, err1, later, err2)
		}
		in.Close()
		if _, err := os.Stat(in.freeze()); err == nil {
			t.Errorf("%T: the copy is left behind", source)
		}
	}
}
