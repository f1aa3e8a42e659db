package property

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
)

var races = flag.Bool("races", false, "run the programs under the race detector, as large runs and the slow tests do")

const (
	// patience is how long a program may run. It needs milliseconds, but the race detector hides a deadlock from the runtime.
	patience = 20 * time.Second
	// together is how many programs run at once, so that others go on while one is stuck.
	together = 4
)

func usesRaceDetector(t *testing.T) bool {
	if !*races && *programs < manyPrograms {
		return false
	}
	if err := goCommand(t, ".", "build", "-race", "runtime/race"); err != nil {
		t.Logf("running WITHOUT the race detector, which needs cgo and a C compiler: %v", err)
		return false
	}
	return true
}

// judge links both versions of the programs into one binary, and compares what they do.
func (b *batch) judge(seeds []int) {
	if len(seeds) == 0 {
		return
	}
	binary, linked, err := b.link(seeds)
	if err != nil && len(linked) == 1 {
		b.fail(linked[0], "does not build or start: "+err.Error())
		return
	} else if err != nil {
		b.judge(linked[:len(linked)/2])
		b.judge(linked[len(linked)/2:])
		return
	}
	before, after := make([]behaviour, len(linked)), make([]behaviour, len(linked))
	var group errgroup.Group
	group.SetLimit(together)
	for i, seed := range linked {
		group.Go(func() error {
			before[i], after[i] = b.observe(binary, fmt.Sprint("old", seed)), b.observe(binary, fmt.Sprint("new", seed))
			return nil
		})
	}
	_ = group.Wait()
	for i, seed := range linked {
		was, is := before[i], after[i]
		output := patch.File{Path: "output", Old: []byte(was.output + was.death), New: []byte(is.output + is.death)}
		switch {
		case !was.isOrderly():
			b.fail(seed, "is faulty as generated: "+was.death)
		case was.allows(is):
		case b.observe(binary, fmt.Sprint("old", seed)) != was:
			b.fail(seed, "is faulty as generated: it differs from run to run", output)
		default:
			b.fail(seed, "behaves differently", output)
		}
	}
}

const mainFile = `package main

import (
	"os"
	"sync/atomic"
	"time"
)

func main() {
	time.Local = time.UTC
	map[string]func(){
		"": func() {},
%s	}[os.Args[1]]()
}
` + fakeClock

// link builds a binary whose argument says which program to run. It leaves out, as failed, those that do not type-check.
func (b *batch) link(seeds []int) (binary string, linked []int, err error) {
	dir := newModule(b.t)
	var table strings.Builder
	for _, seed := range seeds {
		entries, err := b.addVersions(dir, seed)
		if err != nil {
			b.fail(seed, "does not build: "+err.Error())
			continue
		}
		table.WriteString(entries)
		linked = append(linked, seed)
	}
	if linked == nil {
		return "", nil, nil
	}
	writeFiles(b.t, dir, map[string][]byte{"main.go": fmt.Appendf(nil, mainFile, &table)})
	binary = filepath.Join(dir, "programs.exe")
	if err := goCommand(b.t, dir, "build", fmt.Sprint("-race=", b.race), "-gcflags=-N -l -dwarf=false", "-ldflags=-s -w", "-o", binary, "."); err != nil {
		return "", linked, err
	}
	// Each run initializes all the programs, so what one does there would look alike in both versions.
	if start := b.observe(binary, ""); start != (behaviour{}) {
		return "", linked, fmt.Errorf("initialization printed %q and ended with %q", start.output, start.death)
	}
	return binary, linked, nil
}

// addVersions writes a program into dir as it was and as it is, and returns their entries in the table of main.
func (b *batch) addVersions(dir string, seed int) (string, error) {
	entries, files := "", map[string][]byte{}
	for version, sources := range map[string]map[string][]byte{"old": b.programs[seed].Files, "new": b.fixed(seed)} {
		name := fmt.Sprint(version, seed)
		texts, run, err := merge(Name(seed), "_"+name, sources, b.opts.Library)
		if err != nil {
			return "", fmt.Errorf("the %s version: %w", version, err)
		}
		for i, text := range texts {
			files[fmt.Sprintf("%s-%d.go", name, i)] = []byte(text)
		}
		entries += fmt.Sprintf("%q: %s,\n", name, run)
	}
	writeFiles(b.t, dir, files)
	return entries, nil
}

// A behaviour is what a program printed, and how it died if it did.
type behaviour struct{ output, death string }

func (b *batch) observe(binary, program string) behaviour {
	ctx, cancel := context.WithTimeout(b.t.Context(), patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, binary, program)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0 halt_on_error=1")
	err := cmd.Run()
	// The names of types end in the version.
	unversioned := strings.NewReplacer("_"+program, "", "_"+strings.ToUpper(program), "")
	seen := behaviour{output: unversioned.Replace(stdout.String())}
	switch {
	case err == nil:
	case ctx.Err() != nil:
		seen.death = "stuck"
	case strings.Contains(stderr.String(), "WARNING: DATA RACE"):
		seen.death = "data race"
	default:
		// A panic that passes through a thunk is marked as raised again.
		first, _, _ := strings.Cut(unversioned.Replace(stderr.String()), "\n")
		first, _, _ = strings.Cut(first, " [recovered")
		seen.death = first + " (" + err.Error() + ")"
	}
	return seen
}

// isOrderly reports whether a program ended as a generated one may: by returning, or in a panic.
func (b behaviour) isOrderly() bool { return b.death == "" || strings.HasPrefix(b.death, "panic: ") }

// allows reports whether a fix may turn b into after. A panic that nothing recovers from
// may be put off or dropped if it is an accident: a bad index, or a bad argument to the library.
func (b behaviour) allows(after behaviour) bool {
	deliberate := strings.Contains(b.death, "deliberate") || strings.Contains(b.death, "regexp: Compile")
	return b == after || b.death != "" && !deliberate && strings.HasPrefix(after.output, b.output)
}
