package fix

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/fix/recovers"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/suite"
)

// A Guard refuses what the analysis of one package, in one build, cannot know to be wrong:
// losing a panic that another package recovers from, and moving a call that does other things in another build.
type Guard struct {
	w       *workspace.Workspace
	guarded func() *recovers.Guarded
}

// NewGuard returns a guard for the present text of w. Call w.Program first, which loads the other builds.
func NewGuard(w *workspace.Workspace) *Guard {
	return &Guard{w, sync.OnceValue(func() *recovers.Guarded { return recovers.Find(w.Packages()) })}
}

func resultOf(u *workspace.Unit) *suite.Result { return u.Results[suite.Analyzer].(*suite.Result) }

// Change returns the fix of a finding of u, if it is safe in the whole workspace.
func (g *Guard) Change(p *rewrite.Program, u *workspace.Unit, f check.Finding) (*rewrite.Change, error) {
	change, err := suite.TryFix(f, p)
	if err != nil {
		return nil, err
	}
	// Whole lines go when a statement moves, and with it those that derive from it.
	movesPanic := func(e analysis.TextEdit) bool {
		file := g.w.Fset.File(e.Pos)
		return e.Pos < e.End && file == g.w.Fset.File(f.Pos) && file.PositionFor(e.Pos, false).Column == 1 &&
			file.PositionFor(e.End, false).Column == 1 && resultOf(u).Safety.MayPanic(&ast.BadStmt{From: e.Pos, To: e.End})
	}
	if err := g.unrecovered(f.Pos); err != nil && (f.DropsPanic || slices.ContainsFunc(change.Edits, movesPanic)) {
		return nil, err
	}
	variants, err := g.w.Variants(g.w.Fset.File(f.Pos).Name())
	if err != nil {
		return nil, err
	}
	for _, v := range variants {
		findings := resultOf(v.Unit).Findings
		i := slices.IndexFunc(findings, func(twin check.Finding) bool { return twin.Pos == f.Pos && twin.Check == f.Check && twin.Fix != nil })
		if i < 0 {
			return nil, fmt.Errorf("the code does other things on %s", v.Build)
		}
		if twin, err := suite.TryFix(findings[i], p); err != nil {
			return nil, fmt.Errorf("on %s, %w", v.Build, err)
		} else if !slices.EqualFunc(twin.Edits, change.Edits, sameEdit) {
			return nil, fmt.Errorf("it would need another fix on %s", v.Build)
		}
	}
	return change, nil
}

func sameEdit(a, b analysis.TextEdit) bool {
	return a.Pos == b.Pos && a.End == b.End && bytes.Equal(a.NewText, b.NewText)
}

// unrecovered refuses if a recover can be seen to catch a panic at pos.
func (g *Guard) unrecovered(pos token.Pos) error {
	if by := g.guarded().Above(pos); by.IsValid() {
		posn := g.w.Original(g.w.Fset.Position(by))
		return fmt.Errorf("it may panic, and the defer at %s:%d recovers", filepath.Base(posn.Filename), posn.Line)
	}
	return nil
}

// Safety returns a safety for the code of a file that allows only what is safe in the whole workspace.
func (g *Guard) Safety(filename string) (rewrite.Safety, error) {
	u, err := g.w.UnitOf(filename)
	if err != nil {
		return nil, err
	}
	variants, err := g.w.Variants(filename)
	return &guardedSafety{g, resultOf(u), variants}, err
}

type guardedSafety struct {
	guard    *Guard
	host     *suite.Result
	variants []workspace.Variant
}

func (s *guardedSafety) MayDrop(n ast.Node) error {
	if err := s.inEachBuild(func(safety rewrite.Safety) error { return safety.MayDrop(n) }); err != nil {
		return err
	}
	return s.losesNoPanic(n)
}

func (s *guardedSafety) MayCross(moved, over ast.Node) error {
	return s.inEachBuild(func(safety rewrite.Safety) error { return safety.MayCross(moved, over) })
}

func (s *guardedSafety) MayRunLater(e ast.Expr) ([]ast.Expr, error) {
	now, err := s.host.Safety.MayRunLater(e)
	if err != nil {
		return nil, err
	}
	err = s.inEachBuild(func(safety rewrite.Safety) error {
		there, err := safety.MayRunLater(e)
		if i := slices.IndexFunc(there, func(operand ast.Expr) bool { return !slices.Contains(now, operand) }); err == nil && i >= 0 {
			return fmt.Errorf("%s cannot wait", types.ExprString(there[i]))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return now, s.losesNoPanic(e)
}

func (s *guardedSafety) inEachBuild(ask func(rewrite.Safety) error) error {
	if err := ask(s.host.Safety); err != nil {
		return err
	}
	for _, v := range s.variants {
		if err := ask(resultOf(v.Unit).Safety); err != nil {
			return fmt.Errorf("on %s, %w", v.Build, err)
		}
	}
	return nil
}

func (s *guardedSafety) losesNoPanic(n ast.Node) error {
	if s.host.Safety.MayPanic(n) {
		return s.guard.unrecovered(n.Pos())
	}
	return nil
}
