package cli

import (
	"context"
	"errors"
	"os"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
)

// runFix does -fix or -diff, and keeps the findings that are left. It calls done before it prints.
func (j *job) runFix(ctx context.Context, graph *load.Graph, d *driver.Driver, done func()) error {
	result, err := fix.Run(ctx, workspace.Options{
		Config: j.build.config(j.patterns...), Graph: graph, Driver: d, API: j.api, Unsafe: j.unsafe,
	}, !j.diff)
	done()
	if err != nil {
		return err
	}
	j.findings = result.Left
	if j.diff {
		if err := patch.Diff(os.Stdout, os.Stderr, j.dir, result.Files); err != nil {
			return err
		}
	}
	return errors.Join(result.Broken, result.Describe(os.Stderr, j.dir))
}
