package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

func (em *emitter) statements(list []ast.Stmt) {
	for _, s := range list {
		em.statement(s, "")
	}
}

func (em *emitter) body(b *ast.BlockStmt) {
	em.emit("{")
	em.statements(b.List)
	em.at = b.Rbrace
	em.emit("}")
}

// statement emits s. If s is a loop, switch or select, breakName goes right before it.
func (em *emitter) statement(s ast.Stmt, breakName string) {
	if s == nil {
		return
	}
	em.at = s.Pos()
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		em.body(s)
	case *ast.BranchStmt:
		em.branch(s)
	case *ast.LabeledStmt:
		em.labeled(s)
	case *ast.DeclStmt:
		em.declStmt(s.Decl.(*ast.GenDecl))
	default:
		if assign, ok := s.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
			em.assignStmt(assign)
		} else {
			// A goto may not jump over the declaration of a temporary.
			em.block("", func() { em.inOwnBlock(s, breakName) })
		}
	}
}

// inOwnBlock emits a statement that declares nothing for those after it.
func (em *emitter) inOwnBlock(s ast.Stmt, breakName string) {
	switch s := s.(type) {
	case *ast.ExprStmt:
		em.exprStmt(ast.Unparen(s.X))
	case *ast.AssignStmt:
		em.assignStmt(s)
	case *ast.IncDecStmt:
		em.update(s.X, s.Tok, nil)
	case *ast.SendStmt:
		send := em.post(s)
		em.emit("%s <- %s", send.channel, send.value)
	case *ast.ReturnStmt:
		em.returnStmt(s)
	case *ast.DeferStmt:
		em.deferStmt("defer", s.Call)
	case *ast.GoStmt:
		em.goStmt(s.Call)
	case *ast.IfStmt:
		em.ifStmt(s)
	case *ast.ForStmt:
		em.forStmt(s, breakName)
	case *ast.RangeStmt:
		em.rangeStmt(s, breakName)
	case *ast.SwitchStmt:
		em.switchStmt(s, breakName)
	case *ast.TypeSwitchStmt:
		em.typeSwitchStmt(s, breakName)
	case *ast.SelectStmt:
		em.selectStmt(s, breakName)
	default:
		panic(fmt.Sprintf("it has an unexpected %T", s))
	}
}

// labeled splits a label in two: a goto must run the statement's preamble again, and a break must not.
//
//	L: for { break L; goto L }  =>  L: ; { preamble; _lv_L: for { break _lv_L; goto L } }
func (em *emitter) labeled(s *ast.LabeledStmt) {
	name, breakName := em.Info.Defs[s.Label], ""
	if em.gotos[name] {
		em.emit("%s: ;", s.Label.Name)
	}
	if em.breaks[name] {
		breakName = breakLabel(s.Label) + ": "
	}
	em.statement(s.Stmt, breakName)
}

func breakLabel(id *ast.Ident) string { return prefix + "_" + id.Name }

func (em *emitter) branch(s *ast.BranchStmt) {
	switch {
	case s.Label == nil:
		em.emit("%s", s.Tok)
	case s.Tok == token.GOTO:
		em.emit("%s.Work++; goto %s", ctx, s.Label.Name)
	default:
		em.emit("%s %s", s.Tok, breakLabel(s.Label))
	}
}

func (em *emitter) exprStmt(e ast.Expr) {
	if call, ok := e.(*ast.CallExpr); ok && em.isFunctionCall(call) {
		em.call(call, false, false)
	} else {
		em.expr(e) // a built-in call or a receive, both of which are emitted at once
	}
}

func (em *emitter) declStmt(decl *ast.GenDecl) {
	if decl.Tok != token.VAR {
		em.emit("%s", em.source(decl))
		return
	}
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ValueSpec)
		em.at = spec.Pos()
		lhs := make([]ast.Expr, len(spec.Names))
		for i, name := range spec.Names {
			lhs[i] = name
		}
		targets := em.targets(lhs)
		text := "var " + codes(targets)
		if spec.Type != nil {
			text += " " + em.source(spec.Type)
		}
		ops := make([]operand, len(lhs))
		if len(spec.Values) > 0 {
			ops = em.values(spec.Values, len(lhs), em.sitesFor(targets))
			text += " = " + em.transfer(targets, ops)
		}
		em.emit("%s", text)
		em.declareAll(targets, ops)
	}
}

// A target is the left side of an assignment: a location, a new variable, or the blank identifier.
type target struct {
	location
	declared *types.Var
}

func (t target) isBlank() bool { return t.code == "_" }

func codes(targets []target) (list string) {
	for _, t := range targets {
		list += ", " + t.code
	}
	return list[len(", "):]
}

func (em *emitter) targets(lhs []ast.Expr) []target {
	targets := make([]target, len(lhs))
	for i, e := range lhs {
		id, isIdent := ast.Unparen(e).(*ast.Ident)
		switch v, isNew := em.Info.Defs[id].(*types.Var); {
		case isIdent && id.Name == "_":
			targets[i].code = "_"
		case isNew:
			targets[i].code, targets[i].declared = id.Name, v
		default:
			targets[i].location = em.locate(e)
			// A test keeps a result in a package-level variable so that it is not optimized away.
			if v, ok := em.Info.Uses[id].(*types.Var); ok && isGlobal(v) && em.isTest() {
				targets[i].exposed = true
			}
		}
	}
	return targets
}

func (em *emitter) sitesFor(targets []target) func(int) bool {
	return func(i int) bool { return !targets[i].isBlank() && !targets[i].exposed && !targets[i].embedded }
}

func (em *emitter) assignStmt(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		em.update(s.Lhs[0], s.Tok, s.Rhs[0])
		return
	}
	targets := em.targets(s.Lhs)
	ops := em.values(s.Rhs, len(targets), em.sitesFor(targets))
	em.assign(targets, s.Tok, ops)
}

func (em *emitter) assign(targets []target, tok token.Token, ops []operand) {
	if t := &targets[0]; len(targets) == 1 && t.kind == inMap {
		em.admit(&ops[0], t.typ, false, t.exposed)
		em.flush(&t.operand)
		em.emit("%s.Set(%s, %s, %s, %s)", t.mapped, ctx, t.key, em.evaluate(ops[0]), ops[0].labelOrZero())
		return
	}
	right := em.transfer(targets, ops)
	em.emit("%s %s %s", codes(targets), tok, right)
	em.declareAll(targets, ops)
}

// transfer emits the bookkeeping that comes before an assignment, and returns its right side.
func (em *emitter) transfer(targets []target, ops []operand) string {
	// Assigning to nothing but blanks says that the value is wanted.
	wanted := !slices.ContainsFunc(targets, func(t target) bool { return !t.isBlank() })
	for i := range targets {
		t, op := &targets[i], &ops[i]
		if wanted {
			op.useAll()
		} else if t.typ != nil {
			em.admit(op, t.typ, t.embedded, t.exposed)
		}
		if len(targets) > 1 {
			em.pinLabel(op)
		}
		em.flush(&t.operand)
	}
	right := em.evaluate(ops...)
	for i, t := range targets {
		if t.declared == nil && !t.isBlank() {
			em.store(t.location, ops[i].labelOrZero())
		}
	}
	return right
}

func (em *emitter) declareAll(targets []target, ops []operand) {
	for i, t := range targets {
		if t.declared != nil {
			em.declare(t.declared, ops[i].labelOrZero())
		}
	}
}

// update emits x op= y, x++ or x--.
func (em *emitter) update(x ast.Expr, op token.Token, y ast.Expr) {
	loc := em.locate(x)
	old := em.load(loc)
	old.use()
	var right operand
	if y != nil {
		right = em.used(y)
	}
	if isKind(loc.typ, types.String) {
		right.allocates()
	}
	em.evaluate(old, right)
	em.store(loc, "0")
	em.emit("%s %s %s", loc.code, op, right.code)
}

func (em *emitter) ifStmt(s *ast.IfStmt) {
	em.statement(s.Init, "")
	em.at = s.Cond.Pos()
	em.emit("if (%s) {", em.evaluate(em.used(s.Cond)))
	em.statements(s.Body.List)
	if s.Else != nil {
		em.emit("} else {")
		em.statement(s.Else, "")
	}
	em.emit("}")
}
