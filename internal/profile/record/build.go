package record

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/instrument"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// build instruments the workload and compiles it. It leaves out whatever then fails to compile.
func (r *recorder) build(ctx context.Context) (workload.Build, error) {
	program := instrument.NewProgram(r.files)
	failures := map[string]int{}
	for {
		r.program = program.Instrument()
		files := r.tools.StdPackage(instrument.HookPath, hook.Source)
		maps.Copy(files, r.program.Files)
		build, err := r.tools.Write(r.dir, files)
		if err != nil {
			return build, err
		}
		broken, err := load.Compile(ctx, r.workload.Config(build), r.workload.Test)
		if err != nil || len(broken) == 0 {
			return build, err
		}
		progress := false
		for path, messages := range broken {
			failures[path]++
			if failures[path] <= limits.CompileFailuresOfPackage && r.leaveCulprits(program, messages) ||
				program.LeavePackage(path, "its package does not compile with the hooks") {
				progress = true
			}
		}
		for _, messages := range broken {
			if !progress {
				return build, fmt.Errorf("the instrumented build failed:\n%s", strings.TrimSpace(messages))
			}
		}
	}
}

var compilerMessage = regexp.MustCompile(`(?m)^(.+?\.go):(\d+)(?::\d+)?: (.*)$`)

// leaveCulprits leaves alone the declarations that the compiler complains of, and reports whether there were any.
func (r *recorder) leaveCulprits(program *instrument.Program, messages string) (changed bool) {
	for _, m := range compilerMessage.FindAllStringSubmatch(messages, -1) {
		name := m[1]
		if !filepath.IsAbs(name) {
			name, _ = filepath.Abs(filepath.Join(r.workload.Dir, name)) // with no name, the whole package is left
		}
		line, _ := strconv.Atoi(m[2])
		if program.LeaveAt(name, line, "it does not compile with the hooks ("+m[3]+")") {
			changed = true
		}
	}
	return changed
}
