package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

func (r *rewriter) statements(list []ast.Stmt) {
	for _, s := range list {
		r.statement(s, "")
	}
}

func (r *rewriter) body(b *ast.BlockStmt) {
	r.emit("{")
	r.statements(b.List)
	r.at = b.Rbrace
	r.emit("}")
}

// statement emits s. If s is a loop, switch or select, label goes right before it.
func (r *rewriter) statement(s ast.Stmt, label string) {
	if s == nil {
		return
	}
	r.at = s.Pos()
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		r.body(s)
	case *ast.BranchStmt:
		r.branch(s)
	case *ast.LabeledStmt:
		r.labeled(s)
	case *ast.DeclStmt:
		r.declStmt(s.Decl.(*ast.GenDecl))
	default:
		if assign, ok := s.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
			r.assignStmt(assign)
		} else {
			// A goto may not jump over the declaration of a temporary.
			r.block("", func() { r.enclosed(s, label) })
		}
	}
}

// enclosed emits a statement that declares nothing for those after it.
func (r *rewriter) enclosed(s ast.Stmt, label string) {
	switch s := s.(type) {
	case *ast.ExprStmt:
		r.exprStmt(ast.Unparen(s.X))
	case *ast.AssignStmt:
		r.assignStmt(s)
	case *ast.IncDecStmt:
		r.update(s.X, s.Tok, nil)
	case *ast.SendStmt:
		send := r.post(s)
		r.emit("%s <- %s", send.channel, send.value)
	case *ast.ReturnStmt:
		r.returnStmt(s)
	case *ast.DeferStmt:
		r.deferStmt("defer", s.Call)
	case *ast.GoStmt:
		r.goStmt(s.Call)
	case *ast.IfStmt:
		r.ifStmt(s)
	case *ast.ForStmt:
		r.forStmt(s, label)
	case *ast.RangeStmt:
		r.rangeStmt(s, label)
	case *ast.SwitchStmt:
		r.switchStmt(s, label)
	case *ast.TypeSwitchStmt:
		r.typeSwitchStmt(s, label)
	case *ast.SelectStmt:
		r.selectStmt(s, label)
	default:
		panic(fmt.Sprintf("it has an unexpected %T", s))
	}
}

// labeled splits a label in two: a goto must run the statement's preamble again, and a break must not.
func (r *rewriter) labeled(s *ast.LabeledStmt) {
	label, inner := r.Info.Defs[s.Label], ""
	if r.gotos[label] {
		r.emit("%s: ;", s.Label.Name)
	}
	if r.breaks[label] {
		inner = breakLabel(s.Label) + ": "
	}
	r.statement(s.Stmt, inner)
}

func breakLabel(id *ast.Ident) string { return prefix + "_" + id.Name }

func (r *rewriter) branch(s *ast.BranchStmt) {
	switch {
	case s.Label == nil:
		r.emit("%s", s.Tok)
	case s.Tok == token.GOTO:
		r.emit("%s.Work++; goto %s", ctx, s.Label.Name)
	default:
		r.emit("%s %s", s.Tok, breakLabel(s.Label))
	}
}

func (r *rewriter) exprStmt(e ast.Expr) {
	if call, ok := e.(*ast.CallExpr); ok && r.isFunctionCall(call) {
		r.call(call, false, false)
	} else {
		r.expr(e) // a built-in call or a receive, both of which are emitted at once
	}
}

func (r *rewriter) declStmt(decl *ast.GenDecl) {
	if decl.Tok != token.VAR {
		r.emit("%s", r.source(decl))
		return
	}
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ValueSpec)
		r.at = spec.Pos()
		lhs := make([]ast.Expr, len(spec.Names))
		for i, name := range spec.Names {
			lhs[i] = name
		}
		targets := r.targets(lhs)
		text := "var " + codes(targets)
		if spec.Type != nil {
			text += " " + r.source(spec.Type)
		}
		ops := make([]operand, len(lhs))
		if len(spec.Values) > 0 {
			ops = r.values(spec.Values, len(lhs), r.sitesFor(targets))
			text += " = " + r.transfer(targets, ops)
		}
		r.emit("%s", text)
		r.declareAll(targets, ops)
	}
}

// A target is the left side of an assignment: a place, a new variable, or the blank identifier.
type target struct {
	place
	declared *types.Var
}

func (t target) isBlank() bool { return t.code == "_" }

func codes(targets []target) (list string) {
	for _, t := range targets {
		list += ", " + t.code
	}
	return list[len(", "):]
}

func (r *rewriter) targets(lhs []ast.Expr) []target {
	targets := make([]target, len(lhs))
	for i, e := range lhs {
		id, isIdent := ast.Unparen(e).(*ast.Ident)
		switch v, isNew := r.Info.Defs[id].(*types.Var); {
		case isIdent && id.Name == "_":
			targets[i].code = "_"
		case isNew:
			targets[i].code, targets[i].declared = id.Name, v
		default:
			targets[i].place = r.place(e)
			// A test keeps a result in a package-level variable so that it is not optimized away.
			if v, ok := r.Info.Uses[id].(*types.Var); ok && isGlobal(v) && r.isTest() {
				targets[i].exposed = true
			}
		}
	}
	return targets
}

func (r *rewriter) sitesFor(targets []target) func(int) bool {
	return func(i int) bool { return !targets[i].isBlank() && !targets[i].exposed && !targets[i].embedded }
}

func (r *rewriter) assignStmt(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		r.update(s.Lhs[0], s.Tok, s.Rhs[0])
		return
	}
	targets := r.targets(s.Lhs)
	ops := r.values(s.Rhs, len(targets), r.sitesFor(targets))
	r.assign(targets, s.Tok, ops)
}

func (r *rewriter) assign(targets []target, tok token.Token, ops []operand) {
	if t := &targets[0]; len(targets) == 1 && t.kind == inMap {
		r.admit(&ops[0], t.typ, false, t.exposed)
		r.flush(&t.operand)
		r.emit("%s.Set(%s, %s, %s, %s)", t.mapped, ctx, t.key, r.evaluate(ops[0]), ops[0].labelOrZero())
		return
	}
	right := r.transfer(targets, ops)
	r.emit("%s %s %s", codes(targets), tok, right)
	r.declareAll(targets, ops)
}

// transfer emits the bookkeeping that comes before an assignment, and returns its right side.
func (r *rewriter) transfer(targets []target, ops []operand) string {
	// Assigning to nothing but blanks says that the value is wanted.
	wanted := !slices.ContainsFunc(targets, func(t target) bool { return !t.isBlank() })
	for i := range targets {
		t, op := &targets[i], &ops[i]
		if wanted {
			op.useAll()
		} else if t.typ != nil {
			r.admit(op, t.typ, t.embedded, t.exposed)
		}
		if len(targets) > 1 {
			r.pinLabel(op)
		}
		r.flush(&t.operand)
	}
	right := r.evaluate(ops...)
	for i, t := range targets {
		if t.declared == nil && !t.isBlank() {
			r.store(t.place, ops[i].labelOrZero())
		}
	}
	return right
}

func (r *rewriter) declareAll(targets []target, ops []operand) {
	for i, t := range targets {
		if t.declared != nil {
			r.declare(t.declared, ops[i].labelOrZero())
		}
	}
}

// update emits x op= y, x++ or x--.
func (r *rewriter) update(x ast.Expr, op token.Token, y ast.Expr) {
	p := r.place(x)
	old := r.load(p)
	old.use()
	var right operand
	if y != nil {
		right = r.used(y)
	}
	if isKind(p.typ, types.String) {
		right.allocates()
	}
	r.evaluate(old, right)
	r.store(p, "0")
	r.emit("%s %s %s", p.code, op, right.code)
}

func (r *rewriter) ifStmt(s *ast.IfStmt) {
	r.statement(s.Init, "")
	r.at = s.Cond.Pos()
	r.emit("if (%s) {", r.evaluate(r.used(s.Cond)))
	r.statements(s.Body.List)
	if s.Else != nil {
		r.emit("} else {")
		r.statement(s.Else, "")
	}
	r.emit("}")
}
