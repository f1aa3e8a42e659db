// Package eagerlocal finds a costly local that an ordinary path never reads.
package eagerlocal

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const (
	notDeclared  finding.Rule = "not-declared"
	alwaysNeeded finding.Rule = "always-needed"
)

// Check finds work that is bound to a local which an ordinary path never reads.
func (c *Checker) Check(w checkkit.Work) (*refactor.Proposal, error) {
	sieve, call := c.SiftWorthwhile(w), w.Call.Call
	if sieve.Done() {
		return nil, sieve.Err()
	}
	whole := c.Whole(w.Call, func(*ssa.Call) bool { return true })
	bound := enclosingLiteral(whole)
	names := checkkit.Declared(bound)
	switch {
	case names == nil && bound.ParentEdgeKind() == edge.AssignStmt_Rhs:
		return nil, sieve.Misfit(notDeclared.Because("its value is assigned, and the check looks only at declarations"))
	case names == nil:
		return nil, sieve.Misfit(finding.OtherKind.Because("its value declares no local variable"))
	}
	uses, expr := c.Demand.Uses(call, demand.Locally), bound.Node().(ast.Expr)
	switch {
	case len(uses.List) == 0:
		return nil, sieve.Misfit(checkkit.ErrUnused)
	case uses.Skip == nil && c.IR.IsInitializer(call.Parent()):
		return nil, finding.OtherKind.Because("it initializes a package variable")
	case uses.Skip == nil:
		return nil, sieve.Misfit(alwaysNeeded.Because(
			"every ordinary path needs %s; a path that fails, or a loop that runs zero times, does not count", names[0].Name))
	}
	sieve.Try(func() error { return c.Worth.NotValidating(call) })
	sieve.Try(func() error { return c.Worth.SavesEnough(call, w.Cost, uses.List) })
	sieve.Try(func() error { return c.Worth.NotDoubleChecked(call, uses.Skip) })
	sieve.Try(func() error { return c.Worth.NotRefusing(call, uses.Skip) })
	sieve.Try(func() error { return c.MayMove(w, expr, uses) })
	if err := sieve.Err(); err != nil {
		return nil, err
	}
	end, path := c.PathEnd(uses.Skip)
	f := w.Finding(settings.EagerLocal, fmt.Sprintf("%s, but %s is never read on the path that %s; compute it where it is needed",
		c.Describe(w), names[0].Name, path))
	f.Subject = whole.Node()
	f.Flow = []analysis.RelatedInformation{
		finding.Step(end, "this path does not need %s", names[0].Name),
		finding.Step(c.IR.Pos(uses.List[0].Instr), "it is needed here"),
	}
	f.DropsPanic = c.Safety.MayPanic(expr)
	f.Fix = func(p *edit.Program) (*edit.Change, error) { return sink.Move(p, expr, c.Safety) }
	return f, nil
}

// enclosingLiteral returns the outermost composite literal that cur is a field or element of, or cur.
func enclosingLiteral(cur inspector.Cursor) inspector.Cursor {
	for {
		switch outer := cur.Parent().Node().(type) {
		case *ast.CompositeLit, *ast.KeyValueExpr:
		case *ast.UnaryExpr:
			if outer.Op != token.AND {
				return cur
			}
		default:
			return cur
		}
		cur = cur.Parent()
	}
}
