package property

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

var (
	first    = flag.Int("first", 0, "the seed of the first program")
	programs = flag.Int("programs", 60, "how many programs to generate")
	setting  = flag.String("scene", "", "set each program in a scene whose `name` starts so, such as clock or 'library net/url'")
	keep     = flag.String("keep", "", "write both versions of each program that fails to `dir`")
)

// The default keeps a module within limits.JoinedFiles, so that -fix looks at it as a whole.
// A program's neighbours there can make -fix more careful with it; a smaller batch is sharper and slower.
var batchSize = flag.Int("batch", 100, "how many programs to put in one module and binary")

var theLibrary = sync.OnceValues(func() (*Library, error) { return LoadLibrary("../../knowledge/stdlib/std.txt") })

func library(t *testing.T) *Library {
	l, err := theLibrary()
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// A trial is a run of programs, and its totals.
type trial struct {
	first int
	opts  Options

	mu        sync.Mutex
	rewritten int
	failed    map[int]string // the scenes, by seed
	byCheck   map[string]int
}

// run has fix rewrite the programs in batches, compares them, and logs the totals. A failure stops one batch at most.
func (tr *trial) run(t *testing.T, fix func(*batch)) {
	tr.opts.Library, tr.opts.Scene = library(t), *setting
	tr.failed, tr.byCheck = map[int]string{}, map[string]int{}
	race := usesRaceDetector(t)
	t.Run("seeds", func(t *testing.T) {
		for done := 0; done < *programs; done += *batchSize {
			t.Run(fmt.Sprint(tr.first+done), func(t *testing.T) {
				t.Parallel()
				b := tr.newBatch(t, tr.first+done, min(*batchSize, *programs-done))
				b.race = race
				fix(b)
				b.compare()
			})
		}
	})
	byScene := map[string][]int{}
	for _, seed := range slices.Sorted(maps.Keys(tr.failed)) {
		byScene[tr.failed[seed]] = append(byScene[tr.failed[seed]], seed)
	}
	for _, scene := range slices.Sorted(maps.Keys(byScene)) {
		t.Logf("failed in %s: %v", scene, byScene[scene])
	}
	t.Logf("rewrote %d of %d programs (%d%%); %d failed", tr.rewritten, *programs, 100*tr.rewritten/max(*programs, 1), len(tr.failed))
}

// wantShare fails the test if fewer than one in n programs were rewritten.
func (tr *trial) wantShare(t *testing.T, n int) {
	if *programs >= 30 && *setting == "" && tr.rewritten*n < *programs {
		t.Error("too few were rewritten for the test to mean much")
	}
}

// A batch is a module of programs.
type batch struct {
	*trial
	t        *testing.T
	dir      string
	race     bool
	seeds    []int
	programs map[int]*Program
}

func newModule(t *testing.T) string {
	dir := testmod.New(t, "-- go.mod --\nmodule "+Module+"\n\ngo 1.26.0\n")
	testmod.RequireLazy(t, dir, "../../..")
	return dir
}

func (tr *trial) newBatch(t *testing.T, first, count int) *batch {
	b := &batch{trial: tr, t: t, dir: newModule(t), programs: map[int]*Program{}}
	for seed := first; seed < first+count; seed++ {
		p, err := Generate(seed, tr.opts)
		if err != nil {
			t.Fatal(err)
		}
		b.seeds, b.programs[seed] = append(b.seeds, seed), p
		writeFiles(t, b.dir, p.Files)
	}
	return b
}

func writeFiles(t *testing.T, dir string, files map[string][]byte) {
	for path, text := range files {
		testmod.Write(t, dir, fmt.Sprintf("-- %s --\n%s", path, text))
	}
}

func goCommand(t *testing.T, dir string, args ...string) error {
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	return nil
}

// fixed returns the files of a program as they are now.
func (b *batch) fixed(seed int) map[string][]byte {
	files := map[string][]byte{}
	for path := range b.programs[seed].Files {
		text, err := os.ReadFile(filepath.Join(b.dir, path))
		if err != nil {
			b.t.Fatal(err)
		}
		files[path] = text
	}
	return files
}

// compare runs each program that has been rewritten, as it was and as it is.
func (b *batch) compare() {
	rewritten := slices.DeleteFunc(slices.Clone(b.seeds), func(seed int) bool {
		return maps.EqualFunc(b.programs[seed].Files, b.fixed(seed), bytes.Equal)
	})
	b.mu.Lock()
	b.rewritten += len(rewritten)
	b.mu.Unlock()
	b.judge(rewritten)
	if *programs == 1 {
		for _, dir := range b.programs[b.seeds[0]].Packages {
			b.t.Logf("%s:\n%s", fileOf(dir), b.programs[b.seeds[0]].Files[fileOf(dir)])
		}
		b.t.Logf("the fix:\n%s", b.diff(b.seeds[0]))
	}
}

// diff returns the changes to a program, and to any further files.
func (b *batch) diff(seed int, further ...patch.File) string {
	var files []patch.File
	for path, text := range b.fixed(seed) {
		files = append(files, patch.File{Path: path, Old: b.programs[seed].Files[path], New: text})
	}
	slices.SortFunc(files, func(a, b patch.File) int { return strings.Compare(a.Path, b.Path) })
	var story strings.Builder
	if err := patch.Diff(&story, &story, "", append(files, further...)); err != nil {
		b.t.Error(err)
	}
	return story.String()
}

func (b *batch) fail(seed int, what string, further ...patch.File) {
	scenes := "[" + strings.Join(b.programs[seed].Scenes, ", ") + "]"
	b.t.Errorf("program %d %s %s (see it with -first=%[1]d -programs=1 -v):\n%[4]s", seed, scenes, what, b.diff(seed, further...))
	if *keep != "" {
		writeFiles(b.t, filepath.Join(*keep, "old"), b.programs[seed].Files)
		writeFiles(b.t, filepath.Join(*keep, "new"), b.fixed(seed))
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.failed[seed] = scenes
}
