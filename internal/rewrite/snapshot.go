package rewrite

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A snapshot is a part of an expression that is evaluated in place, while the rest runs later.
type snapshot struct {
	uses     []site     // an operand, or all the mentions of a variable
	variable *types.Var // nil for an operand
}

// planSnapshots returns what must be evaluated in place for the expression at s to run at any
// later time, or never: the operands that safety names, and the locals that may change.
func (s site) planSnapshots(safety Safety) ([]snapshot, error) {
	now, verdict := safety.MayRunLater(s.node().(ast.Expr))
	if err := verdict.Err(); err != nil {
		return nil, err
	}
	operands, err := s.operandSnapshots(now)
	if err != nil {
		return nil, err
	}
	list := operands
	for _, v := range s.freeLocals() {
		uses := slices.DeleteFunc(s.usesOf(v), func(use site) bool { return snapshotted(operands, use.node()) })
		if len(uses) == 0 {
			continue
		}
		copied, err := s.needsCopy(v, uses)
		if err != nil {
			return nil, err
		}
		// An operand might change v, which is read either before or after it.
		if copied && len(operands) > 0 && s.changesUnseen(v) {
			return nil, changesTooSoon(v)
		}
		if copied {
			list = append(list, snapshot{uses, v})
		}
	}
	return list, nil
}

// operandSnapshots returns the outermost of the operands of s, in the order of evaluation.
func (s site) operandSnapshots(operands []ast.Expr) ([]snapshot, error) {
	var list []snapshot
	for _, e := range slices.SortedFunc(slices.Values(operands), func(a, b ast.Expr) int {
		return cmp.Or(cmp.Compare(a.Pos(), b.Pos()), cmp.Compare(b.End(), a.End()))
	}) {
		e = ast.Unparen(e)
		if snapshotted(list, e) || s.info.Types[e].Value != nil {
			continue
		}
		operand, found := s.search(e)
		if !found || operand == s || !operand.mayBeCopied(s) {
			return nil, evaluationOrder.Because("%s would have to be evaluated ahead of the rest", types.ExprString(e))
		}
		list = append(list, snapshot{uses: []site{operand}})
	}
	return list, nil
}

func snapshotted(operands []snapshot, n ast.Node) bool {
	return slices.ContainsFunc(operands, func(s snapshot) bool { return contains(s.uses[0].node(), n.Pos()) })
}

// mayBeCopied reports whether the operand at s can be evaluated into a variable ahead of outer.
func (s site) mayBeCopied(outer site) bool {
	_, isTuple := s.typ().(*types.Tuple)
	lit, isLit := s.node().(*ast.CompositeLit)
	standsAlone := s.isValue() && !isTuple && (!isLit || lit.Type != nil)
	return standsAlone && s.isRead() && s.evaluatedBy(outer.node()) && hasOwnType(s.info, s.node().(ast.Expr), s.typ())
}

// needsCopy reports whether the expression at s, which has the given uses of v, needs a copy of v to run later.
func (s site) needsCopy(v *types.Var, uses []site) (bool, error) {
	if changed := s.capturedChange(v); changed != nil {
		return false, variableChanges.Because("it may call %s, whose variable %s may change", v.Name(), changed.Name())
	}
	if !every(uses, site.isRead) {
		// The variable itself is needed, so nothing else may touch it from here on.
		disturbs := func(use site) bool { return s.isDisturbedBy(use, v) }
		if v.Kind() == types.ResultVar || s.sharedLoopVar(v) || slices.ContainsFunc(s.allUses(v), disturbs) {
			return false, changesTooSoon(v)
		}
		return false, nil
	}
	if !s.mayChangeAfter(v) {
		return false, nil
	}
	for _, use := range uses {
		if inner, _ := use.enclosingFunc(); s.Holds(inner.Pos()) {
			return false, variableChanges.Because("a closure in it captures %s, which may change", v.Name())
		}
	}
	return true, nil
}

func changesTooSoon(v *types.Var) error {
	return variableChanges.Because("%s may change before the value is needed", v.Name())
}

// isDisturbedBy reports whether a use of v keeps s, which needs v itself and not a copy, from running later.
func (s site) isDisturbedBy(use site, v *types.Var) bool {
	how, by := use.access()
	if s.Holds(use.Pos()) {
		return how == writes
	}
	overBefore := how == writes && by.node().End() <= s.Pos() && !use.captures(v)
	return how != reads && (!overBefore || s.mayRepeatWithin(v))
}

// capturedChange returns a variable that may change after s, and that is captured by a closure assigned to v.
func (s site) capturedChange(v *types.Var) *types.Var {
	return s.findCapturedChange(v, map[*types.Var]bool{})
}

func (s site) findCapturedChange(v *types.Var, seen map[*types.Var]bool) *types.Var {
	if seen[v] {
		return nil
	}
	seen[v] = true
	for _, lit := range s.closuresOf(v) {
		for _, captured := range lit.freeLocals() {
			if s.mayChangeAfter(captured) {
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
func (s site) closuresOf(v *types.Var) []site {
	var list []site
	if _, isFunc := v.Type().Underlying().(*types.Signature); !isFunc {
		return nil
	}
	isV := func(e ast.Expr) bool {
		id, ok := e.(*ast.Ident)
		return ok && s.info.ObjectOf(id) == v
	}
	for lit := range s.topDecl().Preorder((*ast.FuncLit)(nil)) {
		var targets []ast.Expr
		switch n := lit.outsideParens().parent().node().(type) {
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

// takeSnapshots puts new variables in the place of the snapshots, and returns the lines that declare them.
func (ed *editor) takeSnapshots(list []snapshot) string {
	var lines strings.Builder
	for _, s := range list {
		first := s.uses[0]
		base := "value"
		switch e := first.node().(type) {
		case *ast.Ident:
			base = e.Name + "Then"
		case *ast.SelectorExpr:
			base = strings.ToLower(e.Sel.Name)
		}
		name := ed.fresh(first, base)
		fmt.Fprintf(&lines, "%s := %s\n", name, ed.quoteInner(first.node()))
		for _, use := range s.uses {
			ed.replace(use.node(), name)
		}
	}
	return lines.String()
}
