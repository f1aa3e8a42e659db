package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

func (r *rewriter) switchStmt(s *ast.SwitchStmt, label string) {
	r.statement(s.Init, "")
	r.at = s.Pos()
	var tag string
	if s.Tag != nil {
		op := r.expr(s.Tag)
		op.useAll()
		tag = "(" + r.evaluate(op) + ")"
	}
	cases := func(_ int, list []ast.Expr) string { return r.sources(list) }
	if r.hasComputedCase(s) {
		tag = r.chooseCase(s, tag)
		cases = func(i int, _ []ast.Expr) string { return strconv.Itoa(i + 1) }
	}
	r.block(label+"switch "+tag+" ", func() {
		for i, clause := range s.Body.List {
			clause := clause.(*ast.CaseClause)
			r.clause(clause, cases(i, clause.List))
			r.statements(clause.Body)
		}
	})
}

func (r *rewriter) sources(list []ast.Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = r.source(e)
	}
	return strings.Join(texts, ", ")
}

func (r *rewriter) clause(c *ast.CaseClause, cases string) {
	if r.at = c.Pos(); c.List == nil {
		r.emit("default:")
	} else {
		r.emit("case %s:", cases)
	}
}

func (r *rewriter) hasComputedCase(s *ast.SwitchStmt) bool {
	return slices.ContainsFunc(s.Body.List, func(clause ast.Stmt) bool {
		return slices.ContainsFunc(clause.(*ast.CaseClause).List, func(e ast.Expr) bool {
			return r.Info.Types[e].Value == nil && !r.Info.Types[e].IsNil()
		})
	})
}

// chooseCase evaluates the cases in order until one matches. It returns a
// variable that holds the number of that clause, from 1, or else 0.
func (r *rewriter) chooseCase(s *ast.SwitchStmt, tag string) string {
	test := ""
	if tag != "" {
		test = r.bind("%s", tag) + " == "
	}
	chosen := r.bind("0")
	for i, clause := range s.Body.List {
		for _, e := range clause.(*ast.CaseClause).List {
			r.at = e.Pos()
			r.block("if "+chosen+" == 0 ", func() {
				op := r.expr(e)
				op.useAll()
				r.emit("if (%s%s) { %s = %d }", test, r.evaluate(op), chosen, i+1)
			})
		}
	}
	return chosen
}

func (r *rewriter) typeSwitchStmt(s *ast.TypeSwitchStmt, label string) {
	r.statement(s.Init, "")
	r.at = s.Assign.Pos()
	var guard ast.Expr
	var binding string
	switch assign := s.Assign.(type) {
	case *ast.AssignStmt:
		guard, binding = assign.Rhs[0], r.source(assign.Lhs[0])+" := "
	case *ast.ExprStmt:
		guard = assign.X
	}
	x := r.opened(ast.Unparen(guard).(*ast.TypeAssertExpr).X)
	r.block(fmt.Sprintf("%sswitch %s(%s).(type) ", label, binding, r.evaluate(x)), func() {
		for _, clause := range s.Body.List {
			clause := clause.(*ast.CaseClause)
			r.clause(clause, r.sources(clause.List))
			if v, ok := r.Info.Implicits[clause].(*types.Var); ok {
				r.declare(v, x.labelOrZero())
			}
			r.statements(clause.Body)
		}
	})
}

// A send is a send statement whose label has been queued.
type send struct{ channel, outbox, value, label string }

func (r *rewriter) post(s *ast.SendStmt) send {
	channel := r.channel(s.Chan)
	op := r.bound(s.Value)
	r.pinLabel(&op)
	outbox := r.bind("%s.OutboxOf(%s)", hookName, channel.code)
	value := r.bind("%s.Post(%s, %s, %s)", outbox, ctx, r.evaluate(op), op.labelOrZero())
	return send{channel.code, outbox, value, op.labelOrZero()}
}

// selectStmt queues the label of every send, and withdraws those not chosen.
func (r *rewriter) selectStmt(s *ast.SelectStmt, label string) {
	sends, channels := make([]send, len(s.Body.List)), make([]operand, len(s.Body.List))
	for i, clause := range s.Body.List {
		r.at = clause.Pos()
		switch comm := clause.(*ast.CommClause).Comm.(type) {
		case *ast.SendStmt:
			sends[i] = r.post(comm)
		case *ast.ExprStmt:
			channels[i] = r.channel(ast.Unparen(comm.X).(*ast.UnaryExpr).X)
		case *ast.AssignStmt:
			channels[i] = r.channel(ast.Unparen(comm.Rhs[0]).(*ast.UnaryExpr).X)
		}
	}
	r.at = s.Pos()
	r.block(label+"select ", func() {
		for i, clause := range s.Body.List {
			clause := clause.(*ast.CommClause)
			r.at = clause.Pos()
			value, ok := r.fresh(), r.fresh()
			switch clause.Comm.(type) {
			case nil:
				r.emit("default:")
			case *ast.SendStmt:
				r.emit("case %s <- %s:", sends[i].channel, sends[i].value)
			default:
				r.emit("case %s, %s := <-%s: _ = %[2]s", value, ok, channels[i].code)
			}
			for j, other := range sends {
				if j != i && other.outbox != "" {
					r.emit("%s.Withdraw(%s, %s)", other.outbox, other.value, other.label)
				}
			}
			if channels[i].code != "" {
				r.selected(clause.Comm, channels[i], value, ok)
			}
			r.statements(clause.Body)
		}
	})
}

// selected emits the assignment of what a select has received.
func (r *rewriter) selected(comm ast.Stmt, channel operand, value, ok string) {
	ops := []operand{r.received(channel, value), okOperand(ok)}
	if assign, ok := comm.(*ast.AssignStmt); ok {
		r.assign(r.targets(assign.Lhs), assign.Tok, ops[:len(assign.Lhs)])
	}
}
