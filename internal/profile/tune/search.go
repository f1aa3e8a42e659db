package tune

import (
	"context"
	"errors"
	"slices"

	"github.com/lazyvet/lazyvet/internal/limits"
)

var errNoGain = errors.New("the workload is no cheaper with it")

// A search finds the changes that pay.
//
// It begins with all of them and takes some away, rather than the other way
// round, because a delay often gains nothing until another is made too.
type search struct {
	judge *judge
	// rewrite makes the changes that it can, in order, and tells why it refused
	// others. The same text always gives the same version.
	rewrite func(context.Context, []*change) (*version, map[*change]error)
}

// choose returns the version to keep, and sets left in each change that is not part of it.
func (s *search) choose(ctx context.Context, changes []*change) *version {
	kept, best := s.viable(ctx, changes)
	for _, c := range slices.Backward(slices.Clone(kept)) {
		others := slices.DeleteFunc(slices.Clone(kept), func(k *change) bool { return k == c })
		without, refused := s.rewrite(ctx, others)
		if len(refused) == 0 && !s.judge.better(ctx, best, without) && without.err == nil {
			c.left, kept, best = errNoGain, others, without
		}
	}
	original := s.judge.original
	if len(kept) == 0 {
		return original
	}
	err := s.judge.measure(ctx, best, limits.RunsToTrustTime)
	if err == nil {
		err = s.judge.measure(ctx, original, limits.RunsToTrustTime)
	}
	if err == nil && !s.judge.better(ctx, best, original) {
		err = errNoGain
	}
	if err == nil {
		return best
	}
	for _, c := range kept {
		c.left = err
	}
	return original
}

// viable returns the changes that can be made and leave the workload working, and their version.
func (s *search) viable(ctx context.Context, changes []*change) ([]*change, *version) {
	all, refused := s.rewrite(ctx, changes)
	for c, err := range refused {
		c.left = err
	}
	changes = slices.DeleteFunc(slices.Clone(changes), func(c *change) bool { return c.left != nil })
	if s.judge.measure(ctx, all, 1) == nil {
		return changes, all
	}
	var kept []*change
	best := s.judge.original
	for _, c := range changes {
		with, refused := s.rewrite(ctx, append(kept, c))
		if c.left = refused[c]; c.left == nil {
			c.left = s.judge.measure(ctx, with, 1)
		}
		if c.left == nil {
			kept, best = append(kept, c), with
		}
	}
	return kept, best
}
