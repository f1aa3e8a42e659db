package delay

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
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
func NameResults(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	s, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	stmt, _ := s.Statement()
	assign, ok := s.OutsideParens().Parent().Node().(*ast.AssignStmt)
	_, several := s.Type().(*types.Tuple)
	if !several || !ok || stmt.Node() != assign || s.DeclHasGoto() {
		return nil, nil
	}
	if _, refusal := considerBundle(s); refusal == nil {
		return nil, nil
	}
	ed := p.NewEditor()
	var names, targets, values []string
	for _, lhs := range assign.Lhs {
		if edit.HasCalls(s.Info, lhs) { // those would come after the call
			return nil, nil
		}
		name := "_"
		if !edit.IsBlank(lhs) {
			name = ed.Fresh(s, resultName(lhs))
			targets, values = append(targets, s.Text(lhs)), append(values, name)
		}
		names = append(names, name)
	}
	operator := assign.Tok.String()
	ed.Replace(edit.Between(assign.Pos(), assign.TokPos+token.Pos(len(operator))), strings.Join(names, ", ")+" :=")
	ed.Insert(stmt.WithComments().To, "\n"+strings.Join(targets, ", ")+" "+operator+" "+strings.Join(values, ", "))
	return ed.Finish("Name the results of " + s.Brief(call))
}

func resultName(target ast.Expr) string {
	switch target := ast.Unparen(target).(type) {
	case *ast.Ident:
		return target.Name
	case *ast.SelectorExpr:
		return edit.CamelCase(target.Sel.Name)
	}
	return "result"
}
