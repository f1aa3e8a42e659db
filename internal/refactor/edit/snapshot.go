package edit

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A Snapshot is a part of an expression that is evaluated in place, while the rest runs later.
type Snapshot struct {
	Uses     []Cursor   // an operand, or all the mentions of a variable
	Variable *types.Var // nil for an operand
}

// PlanSnapshots returns what must be evaluated in place for the expression at s to run at any
// later time, or never: the operands that safety names, and the locals that may change.
func (s Cursor) PlanSnapshots(safety Safety) ([]Snapshot, error) {
	now, verdict := safety.MayRunLater(s.Node().(ast.Expr))
	if err := verdict.Err(); err != nil {
		return nil, err
	}
	operands, err := s.operandSnapshots(now)
	if err != nil {
		return nil, err
	}
	list := operands
	for _, v := range s.FreeLocals() {
		uses := slices.DeleteFunc(s.UsesOf(v), func(use Cursor) bool { return snapshotted(operands, use.Node()) })
		if len(uses) == 0 {
			continue
		}
		copied, err := s.needsCopy(v, uses)
		if err != nil {
			return nil, err
		}
		// An operand might change v, which is read either before or after it.
		if copied && len(operands) > 0 && s.ChangesIndirectly(v) {
			return nil, changesTooSoon(v)
		}
		if copied {
			list = append(list, Snapshot{uses, v})
		}
	}
	return list, nil
}

// operandSnapshots returns the outermost of the operands of s, in the order of evaluation.
func (s Cursor) operandSnapshots(operands []ast.Expr) ([]Snapshot, error) {
	var list []Snapshot
	for _, e := range slices.SortedFunc(slices.Values(operands), func(a, b ast.Expr) int {
		return cmp.Or(cmp.Compare(a.Pos(), b.Pos()), cmp.Compare(b.End(), a.End()))
	}) {
		e = ast.Unparen(e)
		if snapshotted(list, e) || s.Info.Types[e].Value != nil {
			continue
		}
		operand, found := s.Search(e)
		if !found || operand == s || !operand.mayBeCopied(s) {
			return nil, EvaluationOrder.Because("%s would have to be evaluated ahead of the rest", types.ExprString(e))
		}
		list = append(list, Snapshot{Uses: []Cursor{operand}})
	}
	return list, nil
}

func snapshotted(operands []Snapshot, n ast.Node) bool {
	return slices.ContainsFunc(operands, func(s Snapshot) bool { return Contains(s.Uses[0].Node(), n.Pos()) })
}

// mayBeCopied reports whether the operand at s can be evaluated into a variable ahead of outer.
func (s Cursor) mayBeCopied(outer Cursor) bool {
	_, isTuple := s.Type().(*types.Tuple)
	lit, isLit := s.Node().(*ast.CompositeLit)
	standsAlone := s.IsValue() && !isTuple && (!isLit || lit.Type != nil)
	return standsAlone && s.IsRead() && s.EvaluatedBy(outer.Node()) && HasOwnType(s.Info, s.Node().(ast.Expr), s.Type())
}

// needsCopy reports whether the expression at s, which has the given uses of v, needs a copy of v to run later.
func (s Cursor) needsCopy(v *types.Var, uses []Cursor) (bool, error) {
	if changed := s.CapturedChange(v); changed != nil {
		return false, VariableChanges.Because("it may call %s, whose variable %s may change", v.Name(), changed.Name())
	}
	if !Every(uses, Cursor.IsRead) {
		// The variable itself is needed, so nothing else may touch it from here on.
		disturbs := func(use Cursor) bool { return s.isDisturbedBy(use, v) }
		if v.Kind() == types.ResultVar || s.sharedLoopVar(v) || slices.ContainsFunc(s.AllUses(v), disturbs) {
			return false, changesTooSoon(v)
		}
		return false, nil
	}
	if !s.MayChangeAfter(v) {
		return false, nil
	}
	for _, use := range uses {
		if inner, _ := use.EnclosingFunc(); s.Holds(inner.Pos()) {
			return false, VariableChanges.Because("a closure in it captures %s, which may change", v.Name())
		}
	}
	return true, nil
}

func changesTooSoon(v *types.Var) error {
	return VariableChanges.Because("%s may change before the value is needed", v.Name())
}

// isDisturbedBy reports whether a use of v keeps s, which needs v itself and not a copy, from running later.
func (s Cursor) isDisturbedBy(use Cursor, v *types.Var) bool {
	how, by := use.Access()
	if s.Holds(use.Pos()) {
		return how == Writes
	}
	overBefore := how == Writes && by.Node().End() <= s.Pos() && !use.Captures(v)
	return how != Reads && (!overBefore || s.MayRepeatWithin(v))
}

// CapturedChange returns a variable that may change after s, and that is captured by a closure assigned to v.
func (s Cursor) CapturedChange(v *types.Var) *types.Var {
	return s.findCapturedChange(v, map[*types.Var]bool{})
}

func (s Cursor) findCapturedChange(v *types.Var, seen map[*types.Var]bool) *types.Var {
	if seen[v] {
		return nil
	}
	seen[v] = true
	for _, lit := range s.closuresOf(v) {
		for _, captured := range lit.FreeLocals() {
			if s.MayChangeAfter(captured) {
				return captured
			}
			if changed := s.findCapturedChange(captured, seen); changed != nil {
				return changed
			}
		}
	}
	return nil
}

// closuresOf returns the function literals in the statements that give v a value.
func (s Cursor) closuresOf(v *types.Var) []Cursor {
	var list []Cursor
	if _, isFunc := v.Type().Underlying().(*types.Signature); !isFunc {
		return nil
	}
	isV := func(e ast.Expr) bool {
		id, ok := e.(*ast.Ident)
		return ok && s.Info.ObjectOf(id) == v
	}
	for lit := range s.TopDecl().Preorder((*ast.FuncLit)(nil)) {
		var targets []ast.Expr
		switch n := lit.OutsideParens().Parent().Node().(type) {
		case *ast.AssignStmt:
			targets = n.Lhs
		case *ast.ValueSpec:
			for _, name := range n.Names {
				targets = append(targets, name)
			}
		}
		if slices.ContainsFunc(targets, isV) {
			list = append(list, lit)
		}
	}
	return list
}

// TakeSnapshots puts new variables in the place of the snapshots, and returns the lines that declare them.
func (ed *Editor) TakeSnapshots(list []Snapshot) string {
	var lines strings.Builder
	for _, s := range list {
		first := s.Uses[0]
		name := ed.FirstFree(ed.Fresh, first, first.snapshotNames()...)
		fmt.Fprintf(&lines, "%s := %s\n", name, ed.QuoteInner(first.Node()))
		for _, use := range s.Uses {
			ed.Replace(use.Node(), name)
		}
	}
	return lines.String()
}
