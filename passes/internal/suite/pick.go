package suite

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/directive"
)

// This file picks, among true findings, those that the user gets to see.

const (
	ignored  finding.Rule = "ignore-directive"
	checkOff finding.Rule = "check-off"
)

func (r *runner) pick() {
	r.keepOutermost()
	r.dropOpposites()
	silenced, faults := directive.Apply(r.pass, r.Settings, r.found)
	for i, f := range r.found {
		if silenced[i] {
			r.drop(f, ignored.Because("a //lazyvet:ignore comment silences it"))
		} else {
			faults = append(faults, f)
		}
	}
	r.found = faults
	r.filter(func(f refactor.Proposal) error {
		switch {
		case !r.Settings.Checks[f.Check]:
			return checkOff.Because("it has a finding here, but is off; see -checks")
		case r.generated[r.pass.Fset.File(f.Pos)]:
			return errGenerated
		}
		return nil
	})
}

// filter drops the findings for which there is a reason.
func (r *runner) filter(reason func(refactor.Proposal) error) {
	var kept []refactor.Proposal
	for _, f := range r.found {
		if err := reason(f); err != nil {
			r.drop(f, err)
		} else {
			kept = append(kept, f)
		}
	}
	r.found = kept
}

// dropWrappers leaves out an eagerlocal whose expression holds a missingdelay.
// Once that is mended, it shows whether the rest is still worth moving.
func (r *runner) dropWrappers() {
	delays := slices.DeleteFunc(slices.Clone(r.found), func(f refactor.Proposal) bool { return f.Check != settings.MissingDelay })
	r.filter(func(f refactor.Proposal) error {
		isInside := func(inner refactor.Proposal) bool { return ir.Within(inner.Pos, f.Subject) }
		if f.Check == settings.EagerLocal && slices.ContainsFunc(delays, isInside) {
			return yieldsTo(settings.MissingDelay)
		}
		return nil
	})
}

// keepOutermost keeps one finding for each subject: the first, or one that encloses it.
func (r *runner) keepOutermost() {
	var kept []refactor.Proposal
	index := map[ast.Node]int{}
	for _, f := range r.found {
		i, seen := index[f.Subject]
		if f.Subject == nil || !seen {
			index[f.Subject] = len(kept)
			kept = append(kept, f)
			continue
		}
		if f.Check == kept[i].Check && f.Pos <= kept[i].Pos && kept[i].End <= f.End {
			f, kept[i] = kept[i], f
		}
		r.drop(f, givesWay.Because("it is a part of an expression that has a finding of %s", kept[i].Check))
	}
	r.found = kept
}

// dropOpposites leaves out the findings that ask to remove a thunk at the end
// of the flow of another, which asks to move more work into it.
func (r *runner) dropOpposites() {
	var ends []token.Pos
	for _, f := range r.found {
		delays := f.Check == settings.MissingDelay || f.Check == settings.EarlyForce
		if delays && r.Settings.Checks[f.Check] && len(f.Flow) > 0 {
			ends = append(ends, f.Flow[len(f.Flow)-1].Pos)
		}
	}
	r.filter(func(f refactor.Proposal) error {
		isInside := func(pos token.Pos) bool { return f.Pos <= pos && pos < f.End }
		if f.Check == settings.CheapThunk && slices.ContainsFunc(ends, isInside) {
			return givesWay.Because("another finding asks to move more work into this thunk")
		}
		return nil
	})
}
