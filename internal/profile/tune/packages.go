package tune

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// A layout says where a workload's code is.
type layout struct {
	editable load.Config // its packages in the main module
	entries  []string    // a file of each program or test binary that it runs
}

type listedPackage struct {
	ImportPath, Dir, ForTest                     string
	DepOnly                                      bool
	Module                                       struct{ Main bool }
	GoFiles, CgoFiles, TestGoFiles, XTestGoFiles []string
}

func findLayout(ctx context.Context, w *workload.Workload) (*layout, error) {
	args := []string{
		"-deps", "-test=" + strconv.FormatBool(w.Test),
		"-json=ImportPath,Dir,ForTest,DepOnly,Module,GoFiles,CgoFiles,TestGoFiles,XTestGoFiles",
	}
	out, err := workload.Output(w.Go(ctx, workload.Build{}, "list", append(args, w.Packages...)...))
	if err != nil {
		return nil, err
	}
	l := &layout{editable: configOf(w)}
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		var p listedPackage
		if err := dec.Decode(&p); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		if p.Module.Main && !slices.Contains(l.editable.Patterns, p.Dir) {
			l.editable.Patterns = append(l.editable.Patterns, p.Dir)
		}
		files := slices.Concat(p.GoFiles, p.CgoFiles)
		if w.Test {
			files = slices.Concat(p.TestGoFiles, p.XTestGoFiles)
		}
		if !p.DepOnly && p.ForTest == "" && len(files) > 0 {
			l.entries = append(l.entries, filepath.Join(p.Dir, files[0]))
		}
	}
	if strings.HasSuffix(w.Packages[0], ".go") {
		l.editable.Patterns = w.Packages // the go command takes no packages beside files
	}
	return l, nil
}

// configOf carries over the build flags that decide which files a build has.
func configOf(w *workload.Workload) load.Config {
	c := load.Config{Dir: w.Dir}
	goflags := os.Getenv("GOFLAGS")
	for _, flag := range w.BuildFlags {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "-tags":
			c.Tags = value
		case "-mod", "-modfile", "-race":
			goflags += ` "` + flag + `"`
			c.Env = []string{"GOFLAGS=" + goflags}
		}
	}
	return c
}
