package tune

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// A layout says where a workload's code is.
type layout struct {
	editable load.Config // its packages in the main module
	entries  []string    // a file of each program or test binary that it runs
}

func findLayout(ctx context.Context, w *workload.Workload) (*layout, error) {
	build, err := load.ListBuild(ctx, w.Config(workload.Build{}), w.Test)
	if err != nil {
		return nil, err
	}
	l := &layout{editable: configOf(w)}
	entries := map[string]string{} // by the package tested, or "" for a program
	for _, p := range build.All {
		if p.Module != nil && p.Module.Main && !slices.Contains(l.editable.Patterns, p.Dir) {
			l.editable.Patterns = append(l.editable.Patterns, p.Dir)
		}
		for _, name := range p.Files {
			isEntry := strings.HasSuffix(name, "_test.go") || !w.Test && slices.Contains(build.Named, p)
			if isEntry && entries[p.ForTest] == "" {
				entries[p.ForTest] = name
			}
		}
	}
	l.entries = slices.Sorted(maps.Values(entries))
	if strings.HasSuffix(w.Packages[0], ".go") {
		l.editable.Patterns = w.Packages // the go command takes no packages beside files
	}
	return l, nil
}

// configOf carries over the build flags that decide which files a build has.
func configOf(w *workload.Workload) load.Config {
	c := load.Config{Dir: w.Dir}
	for _, flag := range w.BuildFlags {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "-tags":
			c.Tags = value
		case "-mod", "-modfile", "-race":
			c.Flags = append(c.Flags, flag)
		}
	}
	return c
}
