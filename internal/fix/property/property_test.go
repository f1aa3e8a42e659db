package property

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/settings"
)

var (
	first    = flag.Int("first", 0, "the seed of the first program")
	programs = flag.Int("programs", 30, "how many programs to generate")
)

const (
	batchSize = 250
	// manyPrograms is enough for the fix of each check to come up.
	manyPrograms = 500
)

var withoutFix = []string{settings.StaleCapture, settings.SelfForce, settings.Directive}

func TestFixKeepsBehaviour(t *testing.T) {
	rewritten, byCheck := 0, map[string]int{}
	for done := 0; done < *programs; done += batchSize {
		b := newBatch(t, *first+done, min(batchSize, *programs-done))
		b.countByCheck(b.fix(), byCheck)
		for _, step := range b.fix().Fixed {
			t.Errorf("%s: a second run made a change: %s", step.Pos, step.Message)
		}
		rewritten += b.compare()
		if *programs == 1 {
			show(b)
		}
	}
	t.Logf("rewrote %d of %d programs; by check: %v", rewritten, *programs, byCheck)
	for _, c := range settings.Checks {
		if *programs >= manyPrograms && byCheck[c.Name] == 0 && !slices.Contains(withoutFix, c.Name) {
			t.Errorf("no program was fixed for %s", c.Name)
		}
	}
	if *programs >= 30 && rewritten*3 < *programs {
		t.Error("too few were rewritten for the test to mean much")
	}
}

// countByCheck adds, for each check, the number of programs that its fixes have changed.
func (b *batch) countByCheck(result *fix.Result, counts map[string]int) {
	seen := map[[2]string]bool{}
	for _, step := range result.Fixed {
		name, _, _ := strings.Cut(step.Message, ":")
		program, _, _ := strings.Cut(strings.TrimPrefix(filepath.ToSlash(step.Pos.Filename), filepath.ToSlash(b.dir)+"/"), "/")
		if key := [2]string{program, name}; !seen[key] {
			seen[key] = true
			counts[name]++
		}
	}
}

func (b *batch) options() workspace.Options {
	all := settings.Default()
	if err := all.SetChecks("all"); err != nil {
		b.t.Fatal(err)
	}
	return workspace.Options{Config: load.Config{Dir: b.dir, Patterns: []string{"./..."}}, Driver: checks.Driver(all, cache.Off), API: true}
}

func (b *batch) fix() *fix.Result {
	result, err := fix.Run(b.t.Context(), b.options(), true)
	if err != nil {
		b.t.Fatal(err)
	}
	// The run survives these, but go vet -fix has no such net.
	for _, f := range result.Left {
		for _, fault := range []string{"would not build", "would not parse", "internal fault", "come to an end"} {
			if strings.Contains(f.Message, fault) {
				b.t.Errorf("%s: %s", f.Pos, f.Message)
			}
		}
	}
	return result
}

func show(b *batch) {
	for _, seed := range b.seeds {
		for path, text := range b.sources[seed] {
			b.t.Logf("%s:\n%s", path, text)
		}
		files, _ := b.files(seed)
		if err := patch.Diff(os.Stdout, "", files); err != nil {
			b.t.Fatal(err)
		}
	}
}
