// Package eagerlocal finds a costly local that an ordinary path never reads.
package eagerlocal

import (
	"cmp"
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct {
	*checkkit.Package
	// ParentsTest returns the test of a log call's level, asked of the logger from which the call's own is made.
	ParentsTest func(*edit.Program, *ssa.Call) (guard.Test, error)
}

const alwaysNeeded finding.Rule = "always-needed"

// Check finds work that is bound to a local which an ordinary path never reads.
func (c *Checker) Check(w checkkit.Work) (*refactor.Proposal, error) {
	sieve, call := c.SiftWorthwhile(w), w.Call.Call
	chain, total, isChain := c.chainOf(w)
	if isChain {
		w.Cost, sieve = total, c.SiftRun(chain, total, call, w.Expr)
	}
	if sieve.Done() {
		return nil, sieve.Err()
	}
	whole := c.Whole(w.Call, func(*ssa.Call) bool { return true })
	bound := enclosingLiteral(whole)
	name := c.boundName(bound)
	switch {
	case name == "":
		return nil, sieve.Misfit(finding.OtherKind.Because("its value is not that of a local variable"))
	case c.IR.IsInitializer(call.Parent()):
		return nil, finding.OtherKind.Because("it initializes a package variable")
	}
	expr := bound.Node().(ast.Expr)
	all := c.Demand.Uses(call, demand.Locally).List
	uses, err := c.sift(sieve, local{name, expr, call, w.Cost}, all)
	if err != nil {
		return nil, err
	}
	f := w.Finding(settings.EagerLocal, c.Describe(w))
	if isChain {
		f.Message = "the chain of calls that makes " + name + " is costly (" + c.Weigh(call, total) + ")"
	}
	c.explain(f, name, uses)
	f.Subject = whole.Node()
	line, hasLine := c.soleDebugLine(all, uses.List)
	f.DropsPanic = c.Safety.MayPanic(expr) || hasLine && c.Safety.MayPanic(line.Expr)
	f.Fix = func(p *edit.Program) (*edit.Change, error) {
		change, err := sink.Move(p, expr, c.Safety)
		if hasLine && err != nil {
			return c.movePastDebugLine(p, bound.Parent(), line)
		}
		return change, err
	}
	return f, nil
}

// A local is a variable with the work that gives it its value.
type local struct {
	name  string
	code  ast.Node        // an expression, or a run of statements
	start ssa.Instruction // where the work begins
	cost  cost.Cost
}

// sift returns the uses that need a local, if it is worth a finding.
func (c *Checker) sift(sieve *checkkit.Sieve, l local, all []demand.Use) (demand.Uses, error) {
	uses := demand.Uses{List: c.Worth.Needs(l.start, all)}
	switch {
	case len(all) == 0:
		return uses, sieve.Misfit(checkkit.ErrUnused)
	case len(uses.List) == 0:
		return uses, sieve.Misfit(finding.OtherKind.Because("%s serves only disabled logging, which is for eagerarg to judge", l.name))
	}
	if uses.Skip = c.Demand.FindSkip(l.start, nil, uses.List, true); uses.Skip == nil {
		return uses, sieve.Misfit(alwaysNeeded.Because(
			"every ordinary path needs %s; a path that fails, or a loop that runs zero times, does not count", l.name))
	}
	sieve.Try(func() error { return c.notValidating(l) })
	sieve.Try(func() error { return c.Worth.SavesEnough(l.start, l.cost, uses.List) })
	sieve.Try(func() error { return c.Worth.NotDoubleChecked(l.start, uses.Skip) })
	sieve.Try(func() error { return c.Worth.NotRefusing(l.start, uses.Skip) })
	sieve.Try(func() error {
		return c.MayMoveFrom(l.start, l.code, demand.Uses{List: c.Worth.PlacesFor(l.start, uses.List), Skip: uses.Skip})
	})
	return uses, sieve.Err()
}

func (c *Checker) notValidating(l local) error {
	if _, isRun := l.code.(ir.Run); !isRun {
		return c.Worth.NotValidating(l.start)
	}
	instrs, err := c.Safety.Instructions(l.code)
	for _, instr := range instrs {
		err = cmp.Or(err, c.Worth.NotValidating(instr))
	}
	return err
}

// explain completes a finding, whose message says what is costly.
func (c *Checker) explain(f *refactor.Proposal, name string, uses demand.Uses) {
	end, path := c.PathEnd(uses.Skip)
	f.Message += fmt.Sprintf(", but %s is never read on the path that %s; compute it where it is needed", name, path)
	f.Flow = []analysis.RelatedInformation{
		finding.Step(end, "this path does not need %s", name),
		finding.Step(c.IR.Pos(uses.List[0].Instr), "it is needed here"),
	}
}

// boundName names the first local that a statement declares or assigns with the value at cur, or returns "".
func (c *Checker) boundName(cur inspector.Cursor) string {
	if names := checkkit.Declared(cur); names != nil {
		return names[0].Name
	}
	kind, i := cur.ParentEdge()
	if kind != edge.AssignStmt_Rhs {
		return ""
	}
	assign := cur.Parent().Node().(*ast.AssignStmt)
	targets := assign.Lhs
	if len(assign.Rhs) > 1 {
		targets = targets[i : i+1]
	}
	name := ""
	for _, target := range targets {
		id, ok := target.(*ast.Ident)
		switch {
		case edit.IsBlank(target):
		case !ok || assign.Tok != token.ASSIGN || !edit.IsLocal(c.IR.Info.Uses[id]):
			return ""
		default:
			name = cmp.Or(name, id.Name)
		}
	}
	return name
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
