package eager

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/subject"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// eagerLocal finds work that is bound to a local which an ordinary path never reads.
func (c *checker) eagerLocal(w work) *check.Finding {
	whole := c.Whole(w.Call, func(*ssa.Call) bool { return true })
	bound := enclosingLiteral(whole)
	names := subject.Declared(bound)
	if names == nil || c.validates(w) {
		return nil
	}
	uses := c.Demand.Uses(w.Call.Call, demand.Locally)
	expr := bound.Node().(ast.Expr)
	if uses.Skip == nil || len(uses.List) == 0 || !c.isWorthMoving(w, uses.List) ||
		c.isDoubleChecked(w, uses.Skip) || c.isRefusal(w, uses.Skip) || c.isSnapshot(w, expr, uses.List) {
		return nil
	}
	end, path := c.PathEnd(uses.Skip)
	f := w.finding(settings.EagerLocal, fmt.Sprintf("%s, but %s is never read on the path that %s; compute it where it is needed",
		c.describe(w), names[0].Name, path))
	f.Subject = whole.Node()
	f.Flow = []analysis.RelatedInformation{
		check.Step(end, "this path does not need %s", names[0].Name),
		check.Step(c.IR.Pos(uses.List[0].Instr), "it is needed here"),
	}
	f.DropsPanic = c.Safety.MayPanic(expr)
	f.Fix = func(p *rewrite.Program) (*rewrite.Change, error) { return p.Sink(expr, c.Safety) }
	return f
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

// isSnapshot reports whether the inputs of expr may change before its value is first needed.
func (c *checker) isSnapshot(w work, expr ast.Expr, uses []demand.Use) bool {
	readers, err := c.Safety.Instructions(expr)
	if err != nil || slices.ContainsFunc(readers, func(reader ssa.Instruction) bool {
		return c.Safety.Of(reader).Flags&effect.Observes != 0
	}) {
		return true
	}
	graph := c.IR.Graph(w.Parent())
	barriers := []ssa.Instruction{w.Call.Call}
	for _, use := range uses {
		if use.From == nil {
			barriers = append(barriers, use.Instr)
		}
	}
	for other := range ir.Instructions(w.Parent()) {
		_, deferred := other.(*ssa.Defer)
		if deferred || slices.Contains(readers, other) || slices.Contains(barriers, other) ||
			!graph.ReachesAvoiding(w.Call.Call, other, barriers...) {
			continue
		}
		if slices.ContainsFunc(uses, func(use demand.Use) bool { return graph.ReachesAvoiding(other, use.Instr, w.Call.Call) }) &&
			slices.ContainsFunc(readers, func(reader ssa.Instruction) bool { return !c.Safety.MayPass(reader, other).Safe() }) {
			return true
		}
	}
	return false
}
