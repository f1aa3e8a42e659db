package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// NameResults prepares a call with several results for [Value], which needs them in variables that never change:
//
//	c.text, c.width = layout(i)
//
// becomes
//
//	text, width := layout(i)
//	c.text, c.width = text, width
//
// It returns no change if the call needs none, or is not of that form.
func (p *Program) NameResults(call *ast.CallExpr) (*Change, error) {
	s, err := p.locate(call)
	if err != nil {
		return nil, err
	}
	stmt, _ := s.statement()
	assign, ok := s.outsideParens().parent().node().(*ast.AssignStmt)
	_, several := s.typ().(*types.Tuple)
	if !several || !ok || stmt.node() != assign || s.declHasGoto() {
		return nil, nil
	}
	if _, refusal := considerBundle(s); refusal == nil {
		return nil, nil
	}
	ed := p.newEditor()
	var names, targets, values []string
	for _, lhs := range assign.Lhs {
		if hasCalls(s.info, lhs) { // those would come after the call
			return nil, nil
		}
		name := "_"
		if !isBlank(lhs) {
			name = ed.fresh(s, resultName(lhs))
			targets, values = append(targets, s.text(lhs)), append(values, name)
		}
		names = append(names, name)
	}
	operator := assign.Tok.String()
	ed.replace(span{assign.Pos(), assign.TokPos + token.Pos(len(operator))}, strings.Join(names, ", ")+" :=")
	ed.insert(stmt.withComments().end, "\n"+strings.Join(targets, ", ")+" "+operator+" "+strings.Join(values, ", "))
	return ed.finish("Name the results of " + s.brief(call))
}

func resultName(target ast.Expr) string {
	switch target := ast.Unparen(target).(type) {
	case *ast.Ident:
		return target.Name
	case *ast.SelectorExpr:
		return strings.ToLower(target.Sel.Name)
	}
	return "result"
}
