package instrument

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

func (em *emitter) switchStmt(s *ast.SwitchStmt, breakName string) {
	em.statement(s.Init, "")
	em.at = s.Pos()
	var tag string
	if s.Tag != nil {
		op := em.expr(s.Tag)
		op.useAll()
		tag = "(" + em.evaluate(op) + ")"
	}
	cases := func(_ int, list []ast.Expr) string { return em.sources(list) }
	if em.hasComputedCase(s) {
		tag = em.chooseCase(s, tag)
		cases = func(i int, _ []ast.Expr) string { return strconv.Itoa(i + 1) }
	}
	em.block(breakName+"switch "+tag+" ", func() {
		for i, clause := range s.Body.List {
			clause := clause.(*ast.CaseClause)
			em.clause(clause, cases(i, clause.List))
			em.statements(clause.Body)
		}
	})
}

func (em *emitter) sources(list []ast.Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = em.source(e)
	}
	return strings.Join(texts, ", ")
}

func (em *emitter) clause(c *ast.CaseClause, cases string) {
	if em.at = c.Pos(); c.List == nil {
		em.emit("default:")
	} else {
		em.emit("case %s:", cases)
	}
}

func (em *emitter) hasComputedCase(s *ast.SwitchStmt) bool {
	return slices.ContainsFunc(s.Body.List, func(clause ast.Stmt) bool {
		return slices.ContainsFunc(clause.(*ast.CaseClause).List, func(e ast.Expr) bool {
			return em.Info.Types[e].Value == nil && !em.Info.Types[e].IsNil()
		})
	})
}

// chooseCase evaluates the cases in order until one matches. It returns a
// variable that holds the number of that clause, from 1, or else 0.
//
//	switch x { case f(): A }  =>  if n == 0 { t := f(); if x == t { n = 1 } }; switch n { case 1: A }
func (em *emitter) chooseCase(s *ast.SwitchStmt, tag string) string {
	test := ""
	if tag != "" {
		test = em.bind("%s", tag) + " == "
	}
	chosen := em.bind("0")
	for i, clause := range s.Body.List {
		for _, e := range clause.(*ast.CaseClause).List {
			em.at = e.Pos()
			em.block("if "+chosen+" == 0 ", func() {
				op := em.expr(e)
				op.useAll()
				em.emit("if (%s%s) { %s = %d }", test, em.evaluate(op), chosen, i+1)
			})
		}
	}
	return chosen
}

func (em *emitter) typeSwitchStmt(s *ast.TypeSwitchStmt, breakName string) {
	em.statement(s.Init, "")
	em.at = s.Assign.Pos()
	var guard ast.Expr
	var binding string
	switch assign := s.Assign.(type) {
	case *ast.AssignStmt:
		guard, binding = assign.Rhs[0], em.source(assign.Lhs[0])+" := "
	case *ast.ExprStmt:
		guard = assign.X
	}
	x := em.opened(ast.Unparen(guard).(*ast.TypeAssertExpr).X)
	em.block(fmt.Sprintf("%sswitch %s(%s).(type) ", breakName, binding, em.evaluate(x)), func() {
		for _, clause := range s.Body.List {
			clause := clause.(*ast.CaseClause)
			em.clause(clause, em.sources(clause.List))
			if v, ok := em.Info.Implicits[clause].(*types.Var); ok {
				em.declare(v, x.labelOrZero())
			}
			em.statements(clause.Body)
		}
	})
}

// A send is a send statement whose label has been queued.
type send struct{ channel, outbox, value, label string }

func (em *emitter) post(s *ast.SendStmt) send {
	channel := em.channel(s.Chan)
	op := em.bound(s.Value)
	em.pinLabel(&op)
	outbox := em.bind("%s.OutboxOf(%s)", hookName, channel.code)
	value := em.bind("%s.Post(%s, %s, %s)", outbox, ctx, em.evaluate(op), op.labelOrZero())
	return send{channel.code, outbox, value, op.labelOrZero()}
}

// selectStmt queues the label of every send, and withdraws those not chosen.
func (em *emitter) selectStmt(s *ast.SelectStmt, breakName string) {
	sends, channels := make([]send, len(s.Body.List)), make([]operand, len(s.Body.List))
	for i, clause := range s.Body.List {
		em.at = clause.Pos()
		switch comm := clause.(*ast.CommClause).Comm.(type) {
		case *ast.SendStmt:
			sends[i] = em.post(comm)
		case *ast.ExprStmt:
			channels[i] = em.channel(ast.Unparen(comm.X).(*ast.UnaryExpr).X)
		case *ast.AssignStmt:
			channels[i] = em.channel(ast.Unparen(comm.Rhs[0]).(*ast.UnaryExpr).X)
		}
	}
	em.at = s.Pos()
	em.block(breakName+"select ", func() {
		for i, clause := range s.Body.List {
			clause := clause.(*ast.CommClause)
			em.at = clause.Pos()
			value, ok := em.fresh(), em.fresh()
			switch clause.Comm.(type) {
			case nil:
				em.emit("default:")
			case *ast.SendStmt:
				em.emit("case %s <- %s:", sends[i].channel, sends[i].value)
			default:
				em.emit("case %s, %s := <-%s: _ = %[2]s", value, ok, channels[i].code)
			}
			for j, other := range sends {
				if j != i && other.outbox != "" {
					em.emit("%s.Withdraw(%s, %s)", other.outbox, other.value, other.label)
				}
			}
			if channels[i].code != "" {
				em.selected(clause.Comm, channels[i], value, ok)
			}
			em.statements(clause.Body)
		}
	})
}

// selected emits the assignment of what a select has received.
func (em *emitter) selected(comm ast.Stmt, channel operand, value, ok string) {
	elem := core(channel.typ).(*types.Chan).Elem()
	ops := []operand{{code: value, typ: elem, label: em.received(channel, value)}, okOperand(ok)}
	if assign, ok := comm.(*ast.AssignStmt); ok {
		em.assign(em.targets(assign.Lhs), assign.Tok, ops[:len(assign.Lhs)])
	}
}
