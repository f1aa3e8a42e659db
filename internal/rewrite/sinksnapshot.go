package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// A snapshot is a part of an expression that is evaluated in place, while the rest runs later.
type snapshot struct {
	uses     []site     // an operand, or all the mentions of a variable
	variable *types.Var // nil for an operand
}

// planSnapshots returns what must be evaluated in place for the expression at s to run at any
// later time, or never: the operands that safety names, and the locals that may change.
func (s site) planSnapshots(safety Safety) ([]snapshot, error) {
	now, err := safety.MayRunLater(s.node().(ast.Expr))
	if err != nil {
		return nil, err
	}
	var list []snapshot
	for _, e := range slices.SortedFunc(slices.Values(now), func(a, b ast.Expr) int { return int(a.Pos() - b.Pos()) }) {
		operand := s.find(e)
		if !operand.isCopyable(s) || operand.isConditional(s) {
			return nil, fmt.Errorf("%s would have to be evaluated ahead of the rest", s.text(e))
		}
		list = append(list, snapshot{uses: []site{operand}})
	}
	for _, v := range s.freeLocals() {
		uses := slices.DeleteFunc(s.usesOf(v), func(use site) bool {
			return slices.ContainsFunc(now, func(e ast.Expr) bool { return contains(e, use.node().Pos()) })
		})
		if len(uses) == 0 || !s.mayChangeAfter(v) {
			continue
		}
		// An operand might change v, which is read either before or after it.
		unordered := len(now) > 0 && s.changesUnseen(v)
		if unordered || slices.ContainsFunc(uses, func(use site) bool { return !use.isCopyable(s) }) {
			return nil, fmt.Errorf("%s may change before the value is needed", v.Name())
		}
		list = append(list, snapshot{uses, v})
	}
	return list, nil
}

// isCopyable reports whether a new variable with the value of s, a part of whole, can stand in for it.
func (s site) isCopyable(whole site) bool {
	if fn, ok := s.enclosingFunc(); ok && whole.cur.Contains(fn.cur) {
		return false
	}
	if _, isTuple := s.typ().(*types.Tuple); isTuple {
		return false
	}
	// A shift or a comparison may owe its type to its context.
	if _, isBinary := ast.Unparen(s.node().(ast.Expr)).(*ast.BinaryExpr); isBinary {
		for cur := range s.cur.Preorder((*ast.BinaryExpr)(nil)) {
			e := cur.Node().(*ast.BinaryExpr)
			isShift := (e.Op == token.SHL || e.Op == token.SHR) && s.info.Types[e.X].Value != nil
			isComparison := e.Op.Precedence() == token.EQL.Precedence() && s.info.TypeOf(e) != types.Typ[types.Bool]
			if isShift || isComparison {
				return false
			}
		}
	}
	how, _ := s.access()
	return how == reads && s.info.Types[s.node().(ast.Expr)].Value == nil
}

// isConditional reports whether whole may be evaluated without its part s.
func (s site) isConditional(whole site) bool {
	for ; s.cur != whole.cur; s = s.parent() {
		if s.cur.ParentEdgeKind() == edge.BinaryExpr_Y {
			if op := s.parent().node().(*ast.BinaryExpr).Op; op == token.LAND || op == token.LOR {
				return true
			}
		}
	}
	return false
}

// takeSnapshots puts new variables in the place of the snapshots, and returns the lines that declare them.
func (ed *editor) takeSnapshots(list []snapshot) string {
	var lines strings.Builder
	for _, s := range list {
		first := s.uses[0]
		base := "value"
		switch e := ast.Unparen(first.node().(ast.Expr)).(type) {
		case *ast.Ident:
			base = e.Name + "Then"
		case *ast.SelectorExpr:
			base = strings.ToLower(e.Sel.Name)
		}
		name := ed.fresh(first, base)
		fmt.Fprintf(&lines, "%s := %s\n", name, first.text(first.node()))
		for _, use := range s.uses {
			ed.replace(use.node(), name)
		}
	}
	return lines.String()
}
