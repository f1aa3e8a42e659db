package checkkit

import (
	"errors"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
)

// A Sieve runs the filters of one candidate. It stops at the first that drops
// it, unless the user has asked why: then it learns all that stand in the way,
// since lifting one would only show the next.
type Sieve struct {
	thorough bool
	reasons  []error
}

// Try runs a filter, unless the sieve is done.
func (s *Sieve) Try(filter func() error) {
	if s.Done() {
		return
	}
	err := filter()
	if err != nil && !slices.ContainsFunc(s.reasons, finding.RuleOf(err).Is) {
		s.reasons = append(s.reasons, err)
	}
}

// Done reports whether the candidate is dropped, and no more reasons are wanted.
func (s *Sieve) Done() bool { return len(s.reasons) > 0 && !s.thorough }

// Err returns the reasons, or nil if the candidate has passed.
func (s *Sieve) Err() error {
	if len(s.reasons) == 0 {
		return nil
	}
	return &Dropped{Reasons: s.reasons, Alone: len(s.reasons) == 1}
}

// Misfit drops a candidate that lacks the check's shape. The filters are then beside the point.
func (s *Sieve) Misfit(reason error) error {
	return &Dropped{Reasons: []error{reason}, Alone: len(s.reasons) == 0}
}

// Dropped is the error of a sieve.
type Dropped struct {
	Reasons []error
	Alone   bool // only one rule stands in the way
}

func (d *Dropped) Error() string { return errors.Join(d.Reasons...).Error() }
