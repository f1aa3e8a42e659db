package record

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/instrument"
	"github.com/lazyvet/lazyvet/internal/profile/overlay"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// patience is the number of times that a package may fail to compile before all of it is left alone.
const patience = 4

// A builder instruments a workload, and leaves out whatever then fails to compile.
type builder struct {
	workload *workload.Workload
	tools    *overlay.Toolchain
	files    []*instrument.File
	dir      string // for temporary files
}

func (b *builder) build(ctx context.Context) (*instrument.Result, workload.Build, error) {
	program := instrument.NewProgram(b.files)
	failures := map[string]int{}
	for {
		result := program.Rewrite()
		build, err := b.writeOverlay(result)
		if err != nil {
			return nil, build, err
		}
		broken, err := b.compile(ctx, build)
		if err != nil || len(broken) == 0 {
			return result, build, err
		}
		progress := false
		for path, messages := range broken {
			failures[path]++
			if failures[path] <= patience && b.leaveCulprits(program, messages) ||
				program.LeavePackage(path, "its package does not compile with the hooks") {
				progress = true
			}
		}
		for _, messages := range broken {
			if !progress {
				return nil, build, fmt.Errorf("the instrumented build failed:\n%s", strings.TrimSpace(messages))
			}
		}
	}
}

func (b *builder) writeOverlay(result *instrument.Result) (workload.Build, error) {
	source, err := hook.Source()
	if err != nil {
		return workload.Build{}, err
	}
	files := maps.Clone(result.Files)
	for name, text := range source {
		files[b.tools.StdFile(instrument.HookPath, name)] = text
	}
	return b.tools.Write(b.dir, files)
}

// compile fills the build cache, and returns the compiler's messages for each package that fails.
func (b *builder) compile(ctx context.Context, build workload.Build) (map[string]string, error) {
	args := []string{"-e", "-export", "-deps", "-json=ImportPath,Error", "-test=" + strconv.FormatBool(b.workload.Test)}
	out, err := workload.Output(b.workload.Go(ctx, build, "list", append(args, b.workload.Packages...)...))
	if err != nil {
		return nil, err
	}
	broken := map[string]string{}
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		var p struct {
			ImportPath string
			Error      *struct{ Err string }
		}
		if err := dec.Decode(&p); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		if p.Error != nil {
			path, _, _ := strings.Cut(p.ImportPath, " [")
			broken[path] += p.Error.Err + "\n"
		}
	}
	return broken, nil
}

var compilerMessage = regexp.MustCompile(`(?m)^(.+?\.go):(\d+)(?::\d+)?: (.*)$`)

// leaveCulprits leaves alone the declarations that the compiler complains of, and reports whether there were any.
func (b *builder) leaveCulprits(program *instrument.Program, messages string) (changed bool) {
	for _, m := range compilerMessage.FindAllStringSubmatch(messages, -1) {
		name := m[1]
		if !filepath.IsAbs(name) {
			name, _ = filepath.Abs(filepath.Join(b.workload.Dir, name)) // with no name, the whole package is left
		}
		line, _ := strconv.Atoi(m[2])
		if program.LeaveAt(name, line, "it does not compile with the hooks ("+m[3]+")") {
			changed = true
		}
	}
	return changed
}
