package tune

import (
	"context"
	"errors"
	"time"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/limits"
)

var errOutput = errors.New("the workload's output changed")

// A version is a text of the user's files, with what its runs have shown.
type version struct {
	files   []patch.File
	runs    int
	reading reading // the least of each figure
	err     error   // of the first run that went wrong
}

// A judge runs versions, and compares them.
type judge struct {
	run func(ctx context.Context, files []patch.File, limit time.Duration) (outcome, error)

	original *version
	expected outcome
	unsteady bool    // the original's output differs from run to run
	noise    float64 // the share by which its memory does
}

// calibrate runs the original twice, to learn what is the same on every run.
func (j *judge) calibrate(ctx context.Context) error {
	first, err := j.run(ctx, nil, 0)
	if err != nil {
		return err
	}
	second, err := j.run(ctx, nil, 0)
	if err != nil {
		return err
	}
	low, high := min(first.memory(), second.memory()), max(first.memory(), second.memory())
	j.original.runs, j.original.reading = 2, first.least(second.reading)
	j.expected, j.unsteady, j.noise = first, first.output != second.output, float64(high-low)/float64(max(high, 1))
	return nil
}

// measure sees to it that v has run so many times, and returns what went wrong.
func (j *judge) measure(ctx context.Context, v *version, runs int) error {
	limit := limits.OverdueSlack + limits.OverdueFactor*j.expected.wall
	for ; v.err == nil && v.runs < runs; v.runs++ {
		o, err := j.run(ctx, v.files, limit)
		switch {
		case err != nil:
			v.err = err
		case o.output != j.expected.output && !j.unsteady:
			v.err = errOutput
		case v.runs == 0:
			v.reading = o.reading
		default:
			v.reading = v.reading.least(o.reading)
		}
	}
	return v.err
}

// better reports whether a works, and b does not or costs clearly more.
// A clear difference in CPU time decides, and failing that, one in memory.
func (j *judge) better(ctx context.Context, a, b *version) bool {
	for _, runs := range []int{1, limits.RunsToTrustTime} {
		if j.measure(ctx, a, runs) != nil {
			return false
		}
		if j.measure(ctx, b, runs) != nil {
			return true
		}
		// Time overrules memory only if more runs bear it out.
		memory, cpu := compareMemory(a.reading, b.reading, j.noise), compareCPU(a.reading, b.reading)
		if cpu == 0 || cpu == memory {
			return memory < 0
		}
	}
	return compareCPU(a.reading, b.reading) < 0
}
