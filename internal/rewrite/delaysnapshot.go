package rewrite

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// snapshots lists the parts of a delayed expression that are still evaluated in place.
type snapshots struct {
	operands []site   // in order
	vars     [][]site // for each local that changes later, its uses outside those operands
}

func (sn snapshots) empty() bool { return len(sn.operands) == 0 && len(sn.vars) == 0 }

// findSnapshots returns what must be copied for the expression at s to run later: the operands now,
// and the local variables that may change. It refuses if a copy would not do.
func findSnapshots(s site, now []ast.Expr) (snapshots, error) {
	var sn snapshots
	inOperand := func(n ast.Node) bool {
		return slices.ContainsFunc(sn.operands, func(op site) bool { return contains(op.node(), n.Pos()) })
	}
	for _, e := range slices.SortedFunc(slices.Values(now), func(a, b ast.Expr) int {
		return cmp.Or(cmp.Compare(a.Pos(), b.Pos()), cmp.Compare(b.End(), a.End()))
	}) {
		e = ast.Unparen(e)
		if inOperand(e) || s.info.Types[e].Value != nil {
			continue
		}
		cur, found := s.cur.FindNode(e)
		op := site{s.file, cur}
		if !found || op == s || !op.mayBeCopied(s) {
			return sn, fmt.Errorf("%s must be evaluated now, and cannot be taken out of it", types.ExprString(e))
		}
		sn.operands = append(sn.operands, op)
	}
	for _, v := range s.freeLocals() {
		uses := slices.DeleteFunc(s.usesOf(v), func(use site) bool { return inOperand(use.node()) })
		if len(uses) == 0 {
			continue
		}
		copied, err := s.needsCopy(v, uses)
		if err != nil {
			return sn, err
		}
		if copied {
			sn.vars = append(sn.vars, uses)
		}
	}
	return sn, nil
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
			if inside && how == writes || !inside && how != reads && (!earlier || s.repeats(v)) || v.Kind() == types.ResultVar || s.sharedLoopVar(v) {
				return false, fmt.Errorf("it holds on to the variable %s, which may change", v.Name())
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

// repeats reports whether s may run more than once in the life of v.
func (s site) repeats(v *types.Var) bool {
	for cur := range s.cur.Enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		if cur.Node().Pos() > v.Pos() {
			return true
		}
	}
	return hasGoto(s.topDecl().cur)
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

// takeSnapshots renames the parts of sd that are copied, and returns the statement that copies them, or "".
func (ed *editor) takeSnapshots(sd *seed) string {
	var names, values []string
	groups := slices.Clone(sd.vars)
	for _, op := range sd.operands {
		groups = append(groups, []site{op})
	}
	slices.SortFunc(groups, func(a, b []site) int { return cmp.Compare(a[0].node().Pos(), b[0].node().Pos()) })
	for _, group := range groups {
		name := ed.fresh(sd.site, snapshotName(group[0].node()))
		names, values = append(names, name), append(values, ed.quoteInner(group[0].node()))
		for _, part := range group {
			ed.replace(part.node(), name)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return strings.Join(names, ", ") + " := " + strings.Join(values, ", ")
}

func snapshotName(n ast.Node) string {
	switch n := n.(type) {
	case *ast.Ident:
		first, size := utf8.DecodeRuneInString(n.Name)
		return string(unicode.ToLower(first)) + n.Name[size:] + "Now"
	case *ast.SelectorExpr:
		return snapshotName(n.Sel)
	}
	return "arg"
}

// hoistingPoint returns the statement ahead of which the snapshots of sd come out the same as in place.
func (sd *seed) hoistingPoint() (ast.Node, bool) {
	stmt, ok := sd.statement()
	if !ok || hasGoto(sd.topDecl().cur) || !sd.evaluatedBy(stmt.node()) {
		return nil, false
	}
	switch n := stmt.node().(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.GoStmt, *ast.DeferStmt:
	case *ast.DeclStmt:
		if len(n.Decl.(*ast.GenDecl).Specs) > 1 {
			return nil, false
		}
	default:
		return nil, false
	}
	settled := len(sd.operands) == 0 && !slices.ContainsFunc(sd.vars, func(uses []site) bool { return !uses[0].isSettledLocal() })
	comesFirst := !slices.ContainsFunc(callsIn(sd.info, stmt.node()), func(call ast.Expr) bool { return call.End() <= sd.node().Pos() })
	return stmt.node(), settled || comesFirst
}
