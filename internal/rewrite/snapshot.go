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
			return nil, fmt.Errorf("%s may change before the value is needed", v.Name())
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
		cur, found := s.cur.FindNode(e)
		operand := site{s.file, cur}
		if !found || operand == s || !operand.mayBeCopied(s) {
			return nil, fmt.Errorf("%s would have to be evaluated ahead of the rest", types.ExprString(e))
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
	how, _ := s.access()
	return s.isValue() && !isTuple && (!isLit || lit.Type != nil) && how == reads &&
		s.evaluatedBy(outer.node()) && hasOwnType(s.info, s.node().(ast.Expr), s.typ())
}

// needsCopy reports whether the expression at s, which has the given uses of v, needs a copy of v to run later.
func (s site) needsCopy(v *types.Var, uses []site) (bool, error) {
	if changed := s.capturedChange(v, map[*types.Var]bool{}); changed != nil {
		return false, fmt.Errorf("it may call %s, whose variable %s may change", v.Name(), changed.Name())
	}
	isWrite := func(use site) bool { how, _ := use.access(); return how != reads }
	if slices.ContainsFunc(uses, isWrite) {
		// The variable itself is needed, so nothing else may touch it from here on.
		for _, use := range s.topDecl().usesOf(v) {
			how, by := use.access()
			inside := contains(s.node(), use.node().Pos())
			earlier := by.node().End() <= s.node().Pos() && !use.captures(v) && how != addresses
			if inside && how == writes || !inside && how != reads && (!earlier || s.mayRepeatWithin(v)) || v.Kind() == types.ResultVar || s.sharedLoopVar(v) {
				return false, fmt.Errorf("%s may change before the value is needed", v.Name())
			}
		}
		return false, nil
	}
	if !s.mayChangeAfter(v) {
		return false, nil
	}
	for _, use := range uses {
		if inner, _ := use.enclosingFunc(); contains(s.node(), inner.node().Pos()) {
			return false, fmt.Errorf("a closure in it captures %s, which may change", v.Name())
		}
	}
	return true, nil
}

// capturedChange returns a variable that may change after s, and that is captured by a closure assigned to v.
func (s site) capturedChange(v *types.Var, seen map[*types.Var]bool) *types.Var {
	if seen[v] {
		return nil
	}
	seen[v] = true
	for _, lit := range s.closuresOf(v) {
		for _, captured := range lit.freeLocals() {
			if s.mayChangeAfter(captured) {
				return captured
			}
			if changed := s.capturedChange(captured, seen); changed != nil {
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
	for cur := range s.topDecl().cur.Preorder((*ast.FuncLit)(nil)) {
		lit := site{s.file, cur}
		var targets []ast.Expr
		switch n := lit.outsideParens().parent().node().(type) {
		case *ast.AssignStmt:
			targets = n.Lhs
		case *ast.ValueSpec:
			for _, name := range n.Names {
				targets = append(targets, name)
			}
		}
		if slices.ContainsFunc(targets, func(e ast.Expr) bool { id, ok := e.(*ast.Ident); return ok && s.info.ObjectOf(id) == v }) {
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
