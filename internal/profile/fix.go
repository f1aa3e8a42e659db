package profile

import (
	"context"
	"fmt"
	"os"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/profile/tune"
)

// recordAndFix profiles the workload, and then tries the profile's advice on it.
func (o *options) recordAndFix(ctx context.Context, c Console) (status int, err error) {
	_, _ = fmt.Fprintln(c.Stderr, "lazyvet: the workload will run several times: "+
		"once to be profiled, and then to measure each change")
	if o.workload.Test {
		c.Stdin = nil // go test hands none on
	}
	input, stdin, err := tune.SaveInput(c.Stdin)
	if err != nil {
		return 0, err
	}
	defer input.Close()
	profiled := c
	profiled.Stdin = stdin
	if o.diff {
		profiled.Stdout = c.Stderr // standard output is for the patch alone
	}
	p, status, err := o.record(ctx, profiled)
	if err != nil {
		return status, err
	}
	result, err := tune.Run(ctx, o.workload, p, tune.Options{Write: !o.diff, API: o.api, Input: input, Progress: c.Progress})
	if err != nil {
		return status, err
	}
	if err := result.Describe(c.Stderr); err != nil || !o.diff {
		return status, err
	}
	dir, err := os.Getwd()
	if err != nil {
		return status, err
	}
	return status, patch.Diff(c.Stdout, c.Stderr, dir, result.Files)
}
