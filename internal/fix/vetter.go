package fix

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/recovers"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// The rules that only the whole workspace can apply.
const (
	otherBuild finding.Rule = "other-build"
	notLoaded  finding.Rule = "not-loaded"
)

// A Vetter refuses what the analysis of one package, in one build, cannot know to be wrong:
// losing a panic that another package recovers from, and moving a call that does other things in another build.
// It answers the questions about safety for any code of the workspace.
type Vetter struct {
	w       *workspace.Workspace
	guarded func() *recovers.Guarded
}

// NewVetter returns a vetter for the present text of w. Call w.Program first, which loads the other builds.
func NewVetter(w *workspace.Workspace) *Vetter {
	return &Vetter{w, sync.OnceValue(func() *recovers.Guarded { return recovers.Find(w.Packages()) })}
}

// Change returns the fix of a finding of u, if it is safe in the whole workspace.
// Only if the workspace allows unsafe fixes may it rest on assumptions.
func (v *Vetter) Change(p *edit.Program, u *workspace.Unit, f refactor.Proposal) (*edit.Change, error) {
	change, err := refactor.Attempt(u.Result().Safety, func() (*edit.Change, error) { return v.inAllBuilds(p, u, f) })
	if v.w.Unsafe() {
		return change, err
	}
	return refactor.Proved(change, err)
}

func (v *Vetter) inAllBuilds(p *edit.Program, u *workspace.Unit, f refactor.Proposal) (*edit.Change, error) {
	checker := u.Result().Safety
	change, err := f.Fix.Try(p)
	if err != nil {
		return nil, err
	}
	if f.MayLosePanic(v.w.Fset, change, checker) {
		if err := checker.Grant(v.unrecovered(f.Pos, checker.PanicFlags(f.Extent()))).Err(); err != nil {
			return nil, err
		}
	}
	variants, err := v.w.Variants(v.w.Fset.File(f.Pos).Name())
	if err != nil {
		return nil, err
	}
	for _, variant := range variants {
		findings := variant.Result().Proposals
		i := slices.IndexFunc(findings, func(twin refactor.Proposal) bool {
			return twin.Pos == f.Pos && twin.Check == f.Check && twin.Fix != nil
		})
		if i < 0 {
			return nil, otherBuild.Because("the code does other things on %s", variant.Build)
		}
		var twin *edit.Change
		variant.Result().Safety.Following(checker, func() { twin, err = findings[i].Fix.Try(p) })
		if err != nil {
			return nil, fmt.Errorf("on %s, %w", variant.Build, err)
		} else if !slices.EqualFunc(twin.Edits, change.Edits, sameEdit) {
			return nil, otherBuild.Because("it would need another fix on %s", variant.Build)
		}
	}
	return change, nil
}

func sameEdit(a, b analysis.TextEdit) bool {
	return a.Pos == b.Pos && a.End == b.End && bytes.Equal(a.NewText, b.NewText)
}

// unrecovered says whether no recover can be seen to catch a panic at pos.
func (v *Vetter) unrecovered(pos token.Pos, flags effect.Flags) finding.Verdict {
	if by, caught := v.guarded().Above(pos); caught {
		return by.Verdict(v.w.Original(v.w.Fset.Position(by.Defer)), flags)
	}
	if name := v.w.BrokenRecoverer(v.w.Fset.File(pos).Name()); name != "" {
		return notLoaded.Assumed("it may panic, and %s, which does not build, may recover", name)
	}
	return finding.Verdict{}
}

// MayDrop is [safety.Checker.MayDrop], for the whole workspace.
func (v *Vetter) MayDrop(n ast.Node) finding.Verdict {
	return v.inEachBuild(n, func(c *safety.Checker) finding.Verdict { return c.MayDrop(n) }).And(v.losesNoPanic(n))
}

// MayCross is [safety.Checker.MayCross], for the whole workspace.
func (v *Vetter) MayCross(moved, over ast.Node) finding.Verdict {
	return v.inEachBuild(moved, func(c *safety.Checker) finding.Verdict { return c.MayCross(moved, over) })
}

// MayRunLater is [safety.Checker.MayRunLater], for the whole workspace.
func (v *Vetter) MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	if host, err := v.w.UnitOf(v.w.Fset.File(e.Pos()).Name()); err == nil {
		now, _ = host.Result().Safety.MayRunLater(e)
	}
	verdict = v.inEachBuild(e, func(c *safety.Checker) finding.Verdict {
		there, verdict := c.MayRunLater(e)
		for _, operand := range there {
			if !slices.Contains(now, operand) {
				return otherBuild.Seen("%s cannot wait", types.ExprString(operand))
			}
		}
		return verdict
	})
	return now, verdict.And(v.losesNoPanic(e))
}

// inEachBuild asks the checker of n's package in the host's build, and then in the others.
func (v *Vetter) inEachBuild(n ast.Node, ask func(*safety.Checker) finding.Verdict) finding.Verdict {
	filename := v.w.Fset.File(n.Pos()).Name()
	host, err := v.w.UnitOf(filename)
	if err != nil {
		return notLoaded.Assumed("%w", err)
	}
	variants, err := v.w.Variants(filename)
	if err != nil {
		return notLoaded.Assumed("%w", err)
	}
	verdict := ask(host.Result().Safety)
	for _, variant := range variants {
		verdict = verdict.And(ask(variant.Result().Safety).After("on " + variant.Build + ","))
	}
	return verdict
}

func (v *Vetter) losesNoPanic(n ast.Node) finding.Verdict {
	host, err := v.w.UnitOf(v.w.Fset.File(n.Pos()).Name())
	if err != nil || host.Result().Safety.MayPanic(n) {
		return v.unrecovered(n.Pos(), effect.Panics)
	}
	return finding.Verdict{}
}
