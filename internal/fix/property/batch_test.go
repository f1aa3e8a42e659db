package property

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// A batch is a module of programs.
type batch struct {
	t       *testing.T
	dir     string
	seeds   []int
	sources map[int]map[string][]byte
}

func newModule(t *testing.T) string {
	dir := testmod.New(t, "-- go.mod --\nmodule "+Module+"\n\ngo 1.26.0\n")
	testmod.RequireLazy(t, dir, "../../..")
	return dir
}

func newBatch(t *testing.T, first, count int) *batch {
	b := &batch{t: t, dir: newModule(t), sources: map[int]map[string][]byte{}}
	for seed := first; seed < first+count; seed++ {
		files, err := Generate(seed)
		if err != nil {
			t.Fatal(err)
		}
		b.seeds, b.sources[seed] = append(b.seeds, seed), files
		for path, text := range files {
			testmod.Write(t, b.dir, fmt.Sprintf("-- %s --\n%s", path, text))
		}
	}
	return b
}

func goCommand(t *testing.T, dir string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
}

// files returns the files of a program, as generated and as they are now.
func (b *batch) files(seed int) (files []patch.File, changed bool) {
	for path, old := range b.sources[seed] {
		now, err := os.ReadFile(filepath.Join(b.dir, path))
		if err != nil {
			b.t.Fatal(err)
		}
		files, changed = append(files, patch.File{Path: path, Old: old, New: now}), changed || !bytes.Equal(now, old)
	}
	return files, changed
}

// compare runs each program that has been rewritten, as it was and as it is, and returns their number.
func (b *batch) compare() int {
	rewritten := slices.DeleteFunc(slices.Clone(b.seeds), func(seed int) bool {
		_, changed := b.files(seed)
		return !changed
	})
	if len(rewritten) == 0 {
		return 0
	}
	binary := b.link(rewritten)
	for _, seed := range rewritten {
		if was, is := b.run(binary, "old_"+Name(seed)), b.run(binary, "new_"+Name(seed)); !was.allows(is) {
			var story strings.Builder
			files, _ := b.files(seed)
			output := patch.File{Path: "output", Old: []byte(was.output + was.death), New: []byte(is.output + is.death)}
			if err := patch.Diff(&story, "", append(files, output)); err != nil {
				b.t.Fatal(err)
			}
			b.t.Errorf("program %d behaves differently (see it with -first=%[1]d -programs=1 -v):\n%s", seed, &story)
		}
	}
	return len(rewritten)
}

// link builds both versions of the programs into one binary, as linking costs more than all else.
// Its argument says which to run.
func (b *batch) link(seeds []int) string {
	dir := newModule(b.t)
	var imports, table strings.Builder
	for _, seed := range seeds {
		files, _ := b.files(seed)
		for _, version := range []string{"old_", "new_"} {
			name := version + Name(seed)
			asLibrary := strings.NewReplacer("package main", "package program", Module+"/", Module+"/"+version)
			for _, f := range files {
				text := map[string][]byte{"old_": f.Old, "new_": f.New}[version]
				testmod.Write(b.t, dir, fmt.Sprintf("-- %s --\n%s", version+f.Path, asLibrary.Replace(string(text))))
			}
			fmt.Fprintf(&imports, "import %s %q\n", name, Module+"/"+name)
			fmt.Fprintf(&table, "%q: %[1]s.Run,\n", name)
		}
	}
	testmod.Write(b.t, dir, fmt.Sprintf("-- main.go --\npackage main\nimport \"os\"\n%sfunc main() { map[string]func(){\n%s}[os.Args[1]]() }\n", &imports, &table))
	binary := filepath.Join(dir, "programs.exe")
	goCommand(b.t, dir, "build", "-gcflags="+Module+"/...=-N -l -dwarf=false", "-ldflags=-s -w", "-o", binary, ".")
	return binary
}

// A behaviour is what a program printed, and how it died if it did.
type behaviour struct{ output, death string }

func (b *batch) run(binary, program string) behaviour {
	ctx, cancel := context.WithTimeout(b.t.Context(), time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, binary, program)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	death := ""
	if err := cmd.Run(); err != nil {
		// A panic that passes through a thunk is marked as raised again.
		first, _, _ := strings.Cut(stderr.String(), "\n")
		death, _, _ = strings.Cut(err.Error()+": "+first, " [recovered")
	}
	return behaviour{stdout.String(), death}
}

// allows reports whether a fix may turn before into after.
// A run-time panic that nothing recovers from may be put off or dropped.
func (before behaviour) allows(after behaviour) bool {
	return before == after || strings.Contains(before.death, "runtime error") && strings.HasPrefix(after.output, before.output)
}
