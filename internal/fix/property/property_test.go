package property

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/settings"
)

var otherTool = flag.String("lazyvet", "", "fix with the `binary` at this absolute path, in place of this checkout's code")

// manyPrograms is enough for the fix of each check to come up.
const manyPrograms = 1000

var withoutFix = []string{settings.StaleCapture, settings.SelfForce, settings.Directive}

func TestFixKeepsBehaviour(t *testing.T) {
	tr := &trial{first: *first}
	if *otherTool != "" {
		tr.run(t, (*batch).fixWithOtherTool)
		return
	}
	tr.run(t, func(b *batch) {
		b.countByCheck(b.fix())
		for _, step := range b.fix().Fixed {
			b.t.Errorf("%s: a second run made a change: %s", step.Pos, step.Message)
		}
	})
	t.Logf("by check: %v", tr.byCheck)
	for _, c := range settings.Checks {
		if *programs >= manyPrograms && *setting == "" && tr.byCheck[c.Name] == 0 && !slices.Contains(withoutFix, c.Name) {
			t.Errorf("no program was fixed for %s", c.Name)
		}
	}
	tr.wantShare(t, 3)
}

// countByCheck adds, for each check, the number of programs that its fixes have changed.
func (b *batch) countByCheck(result *fix.Result) {
	b.mu.Lock()
	defer b.mu.Unlock()
	seen := map[[2]string]bool{}
	for _, step := range result.Fixed {
		name, _, _ := strings.Cut(step.Message, ":")
		program, _, _ := strings.Cut(strings.TrimPrefix(filepath.ToSlash(step.Pos.Filename), filepath.ToSlash(b.dir)+"/"), "/")
		if key := [2]string{program, name}; !seen[key] {
			seen[key] = true
			b.byCheck[name]++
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

func (b *batch) fixWithOtherTool() {
	const findingsLeft = 3
	cmd := exec.CommandContext(b.t.Context(), *otherTool, "-fix", "-api", "-checks=all", "./...")
	cmd.Dir, cmd.Env = b.dir, append(os.Environ(), "LAZYVET_CACHE=off")
	if out, err := cmd.CombinedOutput(); err != nil && cmd.ProcessState.ExitCode() != findingsLeft {
		b.t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
}
