package undelay

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// evaluate replaces whole, which is the thunk's call or a force of it, by the value of its body.
// If asThunk is set, the value is wrapped in lazy.Ready.
func (p *evaluator) evaluate(whole edit.Cursor, asThunk bool) {
	ed, f := p.ed, p.call.Node().(*ast.CallExpr).Args[0]
	var text string
	var kept ast.Node = f
	if lit, value := p.inlinable(whole); value != nil && (asThunk || p.mayLoseCall(whole.Find(value), whole)) {
		text, kept = p.inlined(whole, lit, value, asThunk), value
		moreThanValue := len(lit.Body.List) > 1 || len(p.call.Comments(lit)) > len(p.call.Comments(value))
		if moreThanValue && p.maySpill(whole, lit) {
			p.spill(whole, lit, value)
			kept = lit
		}
	} else {
		if edit.IsInferred(p.call.Info, f) {
			ed.Fail(edit.UnnameableType.Because("its body is a generic function, whose type arguments come from the call"))
		}
		if text = ed.Quote(f) + "()"; !edit.IsPrimary(f) {
			text = "(" + ed.Quote(f) + ")()"
		}
		if asThunk {
			text = ed.LazyName(whole.File, whole.Pos(), "Ready") + "(" + text + ")"
		}
	}
	if whole.IsDeferred() {
		ed.Fail(edit.StatementShape.Because("it is the call of a go or defer statement"))
	} else if whole.IsStatement() {
		text = "_ = " + text
	}
	ed.KeepOnly(whole, kept, text)
}

// inlinable returns the thunk's body and the expression that it returns, if the function can go.
func (p *evaluator) inlinable(whole edit.Cursor) (*ast.FuncLit, ast.Expr) {
	lit, ok := ast.Unparen(p.call.Node().(*ast.CallExpr).Args[0]).(*ast.FuncLit)
	if !ok || len(lit.Body.List) == 0 || len(lit.Type.Results.List[0].Names) > 0 {
		return nil, nil
	}
	ret, ok := lit.Body.List[len(lit.Body.List)-1].(*ast.ReturnStmt)
	if !ok || !isStraight(p.call.Info, lit, ret) {
		return nil, nil
	}
	value := ret.Results[0]
	// A constant operand could make a compile error of, say, a division that never runs.
	if whole != p.call && p.call.Info.Types[value].Value != nil {
		return nil, nil
	}
	if len(lit.Body.List) > 1 && !p.maySpill(whole, lit) {
		return nil, nil
	}
	return lit, value
}

// isStraight reports whether the body of lit means the same outside a function of its own.
func isStraight(info *types.Info, lit *ast.FuncLit, last *ast.ReturnStmt) bool {
	straight := true
	ast.Inspect(lit.Body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.DeferStmt, *ast.LabeledStmt:
			straight = false
		case *ast.ReturnStmt:
			straight = straight && n == last
		case *ast.CallExpr:
			straight = straight && edit.BuiltinName(info, n) != "recover"
		}
		return true
	})
	return straight
}

// inlined returns the text for the value that lit returns, in the place of whole.
func (p *evaluator) inlined(whole edit.Cursor, lit *ast.FuncLit, value ast.Expr, asThunk bool) string {
	ed, result := p.ed, lit.Type.Results.List[0].Type
	text, typ := ed.Quote(value), ed.Quote(result)
	typed := edit.HasOwnType(whole.Info, value, whole.Info.TypeOf(result))
	switch {
	case asThunk && typed:
		return ed.LazyName(whole.File, whole.Pos(), "Ready") + "(" + text + ")"
	case asThunk:
		return ed.LazyName(whole.File, whole.Pos(), "Ready") + "[" + typ + "](" + text + ")"
	case !typed && (whole != p.call || p.once || !fixesType(p.use)):
		return edit.Conversion(whole.Text(result), text)
	case isOperand(whole) && !edit.IsPrimary(value) || inHeader(whole) && edit.HasBareLiteral(value):
		return "(" + text + ")"
	}
	return text
}

// maySpill reports whether the statements of lit can go ahead of the statement that holds whole.
func (p *evaluator) maySpill(whole edit.Cursor, lit *ast.FuncLit) bool {
	stmt, ok := whole.Statement()
	if !ok || whole.DeclHasGoto() {
		return false
	}
	switch n := stmt.Node().(type) {
	case *ast.AssignStmt:
		ok = len(n.Rhs) == 1 && n.Rhs[0] == whole.Node() && !edit.HasCalls(whole.Info, n.Lhs[0])
	case *ast.ReturnStmt:
		ok = len(n.Results) == 1 && n.Results[0] == whole.Node()
	default:
		ok = false
	}
	// The names that the body declares will be seen by the rest of the block.
	declared := whole.Info.Scopes[lit.Type].Names()
	for cur, id := range stmt.Parent().Idents() {
		if !edit.Contains(lit, id.Pos()) && cur.Edge() != edge.SelectorExpr_Sel && slices.Contains(declared, id.Name) {
			return false
		}
	}
	return ok && edit.Every(declared, func(name string) bool { return whole.Lookup(name, stmt.Pos()) == nil })
}

// spill puts the statements and comments of lit, apart from its last return, ahead of the statement that holds whole.
func (p *evaluator) spill(whole edit.Cursor, lit *ast.FuncLit, value ast.Expr) {
	stmt, _ := whole.Statement()
	ret := lit.Body.List[len(lit.Body.List)-1]
	lead := edit.Between(lit.Body.Lbrace+1, ret.Pos())
	source := whole.Text(lead)
	lead.To = lead.From + token.Pos(len(strings.TrimRight(source, " \t\r\n;")))
	lead.From = min(lead.To, lead.From+token.Pos(len(source)-len(strings.TrimLeft(source, " \t\r\n"))))
	var lines []string
	if lead.From < lead.To {
		lines = append(lines, p.ed.Quote(lead))
	}
	for _, c := range whole.Comments(lit) {
		if !edit.Contains(lead, c.Pos()) && !edit.Contains(value, c.Pos()) {
			lines = append(lines, c.Text)
		}
	}
	p.ed.Insert(stmt.Pos(), strings.Join(lines, "\n")+"\n")
	for _, name := range whole.Info.Scopes[lit.Type].Names() {
		p.ed.Declares(whole.TopDecl().Pos(), name)
	}
}

// isOperand reports whether an operator or selector applies to s.
func isOperand(s edit.Cursor) bool {
	switch s.Edge() {
	case edge.BinaryExpr_X, edge.BinaryExpr_Y, edge.UnaryExpr_X, edge.StarExpr_X, edge.SelectorExpr_X,
		edge.IndexExpr_X, edge.SliceExpr_X, edge.TypeAssertExpr_X, edge.CallExpr_Fun:
		return true
	}
	return false
}

// inHeader reports whether s lies between if, for or switch and the brace, where T{} needs parentheses.
func inHeader(s edit.Cursor) bool {
	stmt, ok := s.Statement()
	if !ok {
		return false
	}
	switch stmt.Node().(type) {
	case *ast.IfStmt, *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.LabeledStmt:
		return s.OutsideParens().Edge() != edge.CallExpr_Args
	}
	return false
}
