package record

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// An outcome is a profiled run.
type outcome struct {
	*saved.Profile
	workload       *workload.Workload
	status         int
	stdout, stderr string
}

func parse(t *testing.T, dir, line string) *workload.Workload {
	t.Helper()
	w, err := workload.Parse(strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	w.Dir = dir
	return w
}

func profileWith(ctx context.Context, t *testing.T, dir, line string, o Options) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if o.Stderr = &stderr; o.Stdout == nil {
		o.Stdout = &stdout
	}
	w := parse(t, dir, line)
	p, status, err := Record(ctx, w, o)
	if err != nil {
		t.Fatal(err)
	}
	return outcome{p, w, status, stdout.String(), stderr.String()}
}

// profile profiles a workload that must end well.
func profile(t *testing.T, dir, line string) outcome {
	t.Helper()
	o := profileWith(t.Context(), t, dir, line, Options{})
	if o.status != 0 || o.Partial != "" {
		t.Fatalf("status %d, partial %q:\n%s%s", o.status, o.Partial, o.stdout, o.stderr)
	}
	return o
}

// wantNotices checks that each notice holds the corresponding text.
func (o outcome) wantNotices(t *testing.T, want ...string) {
	t.Helper()
	ok := len(o.Notices) == len(want)
	for i := range want {
		ok = ok && strings.Contains(o.Notices[i], want[i])
	}
	if !ok {
		t.Errorf("the notices are %q, want %q", o.Notices, want)
	}
}

func (o outcome) wantPlainOutput(t *testing.T) {
	t.Helper()
	cmd, err := o.workload.Command(t.Context(), workload.Build{}, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	if want, err := cmd.Output(); err != nil || o.stdout != string(want) {
		t.Errorf("profiled, it prints:\n%s\nplain (%v):\n%s", o.stdout, err, want)
	}
}

var mark = regexp.MustCompile(`// (may )?suggest(?: (\d+/\d+))?\s*$`)

// wantMarks compares the suggestions with the comments "// suggest USED/CREATED",
// "// suggest" and "// may suggest" in the files under dir.
func (o outcome) wantMarks(t *testing.T, dir string) {
	t.Helper()
	got := map[string]string{}
	for _, s := range o.Suggestions {
		name, _ := filepath.Abs(s.Path())
		got[fmt.Sprintf("%s:%d", name, s.Line)] = fmt.Sprintf("%d/%d", s.Used, s.Created)
	}
	dir, _ = filepath.Abs(dir)
	for name, text := range readTree(t, dir) {
		for i, line := range strings.Split(text, "\n") {
			at := fmt.Sprintf("%s:%d", name, i+1)
			if m := mark.FindStringSubmatch(line); m != nil {
				if m[1] == "" && (got[at] == "" || m[2] != "" && got[at] != m[2]) {
					t.Errorf("%s: got %q, want %s", at, got[at], m[0])
				}
				delete(got, at)
			}
		}
	}
	for at, counts := range got {
		t.Errorf("%s: false suggestion, with %s", at, counts)
	}
}

func readTree(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var text []byte
			text, err = os.ReadFile(name)
			files[name] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func checkCase(t *testing.T, dir string) {
	o := profile(t, dir, "run .")
	o.wantMarks(t, dir)
	o.wantNotices(t)
	o.wantPlainOutput(t)
}

func TestValuesAreFollowed(t *testing.T) { checkCase(t, "testdata/flows") }

func TestBehaviorIsKept(t *testing.T) { checkCase(t, "testdata/language") }

func TestCountsOfTheThesis(t *testing.T) {
	for _, name := range []string{"rng", "genfilter", "bankers", "implicit", "parser"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join("testdata/cases", name)
			profile(t, dir, "run .").wantMarks(t, dir)
		})
	}
}
