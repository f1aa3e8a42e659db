package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// evaluate replaces whole, which is the thunk's call or a force of it, by the value of its body.
// If asThunk is set, the value is wrapped in lazy.Ready.
func (p *undelayPlan) evaluate(whole site, asThunk bool) {
	ed, f := p.ed, p.call.node().(*ast.CallExpr).Args[0]
	var text string
	var kept ast.Node = f
	if lit, value := p.inlinable(whole); value != nil {
		text, kept = p.inlined(whole, lit, value, asThunk), value
		moreThanValue := len(lit.Body.List) > 1 || len(p.call.comments(lit)) > len(p.call.comments(value))
		if moreThanValue && p.maySpill(whole, lit) {
			p.spill(whole, lit, value)
			kept = lit
		}
	} else {
		if isInferred(p.call.info, f) {
			ed.fail(unnameableType.Because("its body is a generic function, whose type arguments come from the call"))
		}
		if text = ed.quote(f) + "()"; !isPrimary(f) {
			text = "(" + ed.quote(f) + ")()"
		}
		if asThunk {
			text = ed.lazy(whole.file, whole.Pos(), "Ready") + "(" + text + ")"
		}
	}
	if whole.isDeferred() {
		ed.fail(statementShape.Because("it is the call of a go or defer statement"))
	} else if whole.isStatement() {
		text = "_ = " + text
	}
	ed.keepOnly(whole, kept, text)
}

// inlinable returns the thunk's body and the expression that it returns, if the function can go.
func (p *undelayPlan) inlinable(whole site) (*ast.FuncLit, ast.Expr) {
	lit, ok := ast.Unparen(p.call.node().(*ast.CallExpr).Args[0]).(*ast.FuncLit)
	if !ok || len(lit.Body.List) == 0 || len(lit.Type.Results.List[0].Names) > 0 {
		return nil, nil
	}
	ret, ok := lit.Body.List[len(lit.Body.List)-1].(*ast.ReturnStmt)
	if !ok || !isStraight(p.call.info, lit, ret) {
		return nil, nil
	}
	value := ret.Results[0]
	// A constant operand could make a compile error of, say, a division that never runs.
	if whole != p.call && p.call.info.Types[value].Value != nil {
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
			straight = straight && builtinName(info, n) != "recover"
		}
		return true
	})
	return straight
}

// inlined returns the text for the value that lit returns, in the place of whole.
func (p *undelayPlan) inlined(whole site, lit *ast.FuncLit, value ast.Expr, asThunk bool) string {
	ed, result := p.ed, lit.Type.Results.List[0].Type
	text, typ := ed.quote(value), ed.quote(result)
	typed := hasOwnType(whole.info, value, whole.info.TypeOf(result))
	switch {
	case asThunk && typed:
		return ed.lazy(whole.file, whole.Pos(), "Ready") + "(" + text + ")"
	case asThunk:
		return ed.lazy(whole.file, whole.Pos(), "Ready") + "[" + typ + "](" + text + ")"
	case !typed && (whole != p.call || p.once || !p.use.fixesType()):
		return conversion(whole.text(result), text)
	case whole.isOperand() && !isPrimary(value) || whole.inHeader() && hasBareLiteral(value):
		return "(" + text + ")"
	}
	return text
}

// maySpill reports whether the statements of lit can go ahead of the statement that holds whole.
func (p *undelayPlan) maySpill(whole site, lit *ast.FuncLit) bool {
	stmt, ok := whole.statement()
	if !ok || whole.declHasGoto() {
		return false
	}
	switch n := stmt.node().(type) {
	case *ast.AssignStmt:
		ok = len(n.Rhs) == 1 && n.Rhs[0] == whole.node() && !hasCalls(whole.info, n.Lhs[0])
	case *ast.ReturnStmt:
		ok = len(n.Results) == 1 && n.Results[0] == whole.node()
	default:
		ok = false
	}
	// The names that the body declares will be seen by the rest of the block.
	declared := whole.info.Scopes[lit.Type].Names()
	for cur, id := range stmt.parent().Idents() {
		if !contains(lit, id.Pos()) && cur.Edge() != edge.SelectorExpr_Sel && slices.Contains(declared, id.Name) {
			return false
		}
	}
	return ok && every(declared, func(name string) bool { return whole.lookup(name, stmt.Pos()) == nil })
}

// spill puts the statements and comments of lit, apart from its last return, ahead of the statement that holds whole.
func (p *undelayPlan) spill(whole site, lit *ast.FuncLit, value ast.Expr) {
	stmt, _ := whole.statement()
	ret := lit.Body.List[len(lit.Body.List)-1]
	lead := span{lit.Body.Lbrace + 1, ret.Pos()}
	source := whole.text(lead)
	lead.end = lead.pos + token.Pos(len(strings.TrimRight(source, " \t\r\n;")))
	lead.pos = min(lead.end, lead.pos+token.Pos(len(source)-len(strings.TrimLeft(source, " \t\r\n"))))
	var lines []string
	if lead.pos < lead.end {
		lines = append(lines, p.ed.quote(lead))
	}
	for _, c := range whole.comments(lit) {
		if !contains(lead, c.Pos()) && !contains(value, c.Pos()) {
			lines = append(lines, c.Text)
		}
	}
	p.ed.insert(stmt.Pos(), strings.Join(lines, "\n")+"\n")
	for _, name := range whole.info.Scopes[lit.Type].Names() {
		p.ed.declares(whole.topDecl().Pos(), name)
	}
}

// conversion returns the text that converts value to the type typ.
func conversion(typ, value string) string {
	if strings.HasPrefix(typ, "*") || strings.HasPrefix(typ, "<-") || strings.Contains(typ, "func(") {
		typ = "(" + typ + ")"
	}
	return typ + "(" + value + ")"
}

// isOperand reports whether an operator or selector applies to s.
func (s site) isOperand() bool {
	switch s.Edge() {
	case edge.BinaryExpr_X, edge.BinaryExpr_Y, edge.UnaryExpr_X, edge.StarExpr_X, edge.SelectorExpr_X,
		edge.IndexExpr_X, edge.SliceExpr_X, edge.TypeAssertExpr_X, edge.CallExpr_Fun:
		return true
	}
	return false
}

// inHeader reports whether s lies between if, for or switch and the brace, where T{} needs parentheses.
func (s site) inHeader() bool {
	stmt, ok := s.statement()
	if !ok {
		return false
	}
	switch stmt.node().(type) {
	case *ast.IfStmt, *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.LabeledStmt:
		return s.outsideParens().Edge() != edge.CallExpr_Args
	}
	return false
}

// hasBareLiteral reports whether e has a composite literal outside the arguments of calls.
func hasBareLiteral(e ast.Expr) bool {
	found := false
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CompositeLit:
			found = true
		case *ast.CallExpr:
			found = found || hasBareLiteral(n.Fun)
			return false
		}
		return true
	})
	return found
}
