package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// A sharedPart is a call that is to be computed in a thunk elsewhere, with the statements that it needs.
type sharedPart struct {
	call site
	// defs are the statements v := x, within the code that it leaves, that give it its operands.
	// unused are those of them that nothing else needs.
	defs, unused []site
}

func newSharedPart(call site, within ast.Node) (*sharedPart, error) {
	part := &sharedPart{call: call}
	if call.isStatement() {
		return nil, statementShape.Because("its result is not used")
	}
	if tuple, ok := call.typ().(*types.Tuple); ok && (tuple.Len() != 2 || !call.goAtLeast("go1.21")) {
		return nil, statementShape.Because("no thunk holds its %d results", tuple.Len())
	}
	if err := part.addDefinitions(call, within); err != nil {
		return nil, err
	}
	slices.SortFunc(part.defs, func(a, b site) int { return int(a.Pos() - b.Pos()) })
	return part, part.findUnused()
}

func (p *sharedPart) addDefinitions(s site, within ast.Node) error {
	for _, v := range s.freeLocals() {
		if !contains(within, v.Pos()) {
			continue
		}
		var def, value site
		var defined *types.Var
		if assign, ok := s.prog.siteAt(v.Pos()).parent().node().(*ast.AssignStmt); ok && len(assign.Rhs) == 1 {
			value = s.topDecl().find(assign.Rhs[0])
			def, defined = value.soleDefinition()
		}
		if defined == nil {
			return statementShape.Because("%s is not given its value by a statement of its own", v.Name())
		}
		if slices.Contains(p.defs, def) {
			continue
		}
		if slices.ContainsFunc(p.pieces(), func(other site) bool { return other.hasOther(v) }) {
			return nameClash.Because("%s has two meanings", v.Name())
		}
		p.defs = append(p.defs, def)
		if err := p.addDefinitions(value, within); err != nil {
			return err
		}
	}
	return nil
}

// hasOther reports whether s mentions something else by the name of v.
func (s site) hasOther(v *types.Var) bool {
	for cur, id := range s.Idents() {
		if id.Name == v.Name() && s.info.ObjectOf(id) != v && cur.Edge() != edge.SelectorExpr_Sel {
			return true
		}
	}
	return false
}

func (p *sharedPart) pieces() []site { return append(slices.Clone(p.defs), p.call) }

func (p *sharedPart) variableOf(def site) *types.Var {
	return def.info.Defs[def.node().(*ast.AssignStmt).Lhs[0].(*ast.Ident)].(*types.Var)
}

// findUnused finds the definitions that must go, as the compiler would find their variables unused.
func (p *sharedPart) findUnused() error {
	next, _ := p.call.statement()
	onlyCall := len(callsIn(p.call.info, next.node())) == len(callsIn(p.call.info, p.call.node()))
	adjacent := p.call.evaluatedBy(next.node()) && onlyCall
	for _, def := range slices.Backward(p.defs) {
		previous, ok := next.Prev()
		adjacent = adjacent && ok && previous == def
		if !every(def.allUses(p.variableOf(def)), p.takesAway) {
			adjacent = false
			continue
		}
		// A panic must not be put off past other statements.
		if !adjacent && p.mayPanic(def.node().(*ast.AssignStmt).Rhs[0]) {
			return evaluationOrder.Because("%s would be computed later than now, and that may panic", p.variableOf(def).Name())
		}
		p.unused, next = append(p.unused, def), def
	}
	return nil
}

// takesAway reports whether a use leaves its place with the part.
func (p *sharedPart) takesAway(use site) bool {
	return p.call.Holds(use.Pos()) || slices.ContainsFunc(p.unused, func(def site) bool { return def.Holds(use.Pos()) })
}

// mayPanic reports whether e is more than plain arithmetic.
func (p *sharedPart) mayPanic(e ast.Expr) bool {
	f := p.call.file
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		risky := slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR, token.EQL, token.NEQ}, e.Op)
		return risky && f.info.Types[e.Y].Value == nil || p.mayPanic(e.X) || p.mayPanic(e.Y)
	case *ast.CallExpr:
		_, basic := f.info.TypeOf(e).Underlying().(*types.Basic)
		converts := basic && f.info.Types[e.Fun].IsType()
		if converts || slices.Contains([]string{"len", "min", "max"}, builtinName(f.info, e)) {
			return slices.ContainsFunc(e.Args, p.mayPanic)
		}
	}
	return !f.isInert(e)
}

// outerIdents returns the names in the part that are declared outside it.
func (p *sharedPart) outerIdents() []*ast.Ident {
	var list []*ast.Ident
	for _, piece := range p.pieces() {
		list = append(list, piece.freeIdents()...)
	}
	return slices.DeleteFunc(list, func(id *ast.Ident) bool {
		return slices.ContainsFunc(p.defs, func(def site) bool { return p.call.info.Uses[id] == p.variableOf(def) })
	})
}

// mayStandAt refuses if a name in the part would mean something else, or have another value, at an anchor.
func (p *sharedPart) mayStandAt(a anchor) error {
	for _, id := range p.outerIdents() {
		obj := a.info.Uses[id]
		if a.lookup(id.Name, a.scopePos()) != obj {
			return nameClash.Because("%s is not in scope at %s", id.Name, a.Where())
		}
		if isLocal(obj) && a.mayChangeAfter(obj.(*types.Var)) {
			return variableChanges.Because("%s may change", id.Name)
		}
	}
	return nil
}

// claim keeps other changes away from the variables that the part takes with it.
func (p *sharedPart) claim(ed *editor) {
	for _, def := range p.defs {
		ed.claim(p.variableOf(def).Pos())
	}
	for _, piece := range p.pieces() {
		ed.quote(piece.node())
	}
}

// baseName suggests a name for the thunk, after the variable that gets its value or the function that it calls.
func (p *sharedPart) baseName() string {
	name := "value"
	call := p.call.node().(*ast.CallExpr)
	assign, isAssigned := p.call.outsideParens().parent().node().(*ast.AssignStmt)
	if isAssigned && len(assign.Rhs) == 1 && !isBlank(assign.Lhs[0]) {
		name = lastName(assign.Lhs[0], name)
	} else if p.call.prim() != thunkapi.Delay && !p.call.isOnce() {
		name = lastName(call.Fun, name)
	} else {
		name = lastName(call.Args[0], name)
	}
	return "shared" + withFirst(unicode.ToUpper, name)
}

func lastName(e ast.Expr, otherwise string) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return otherwise
}

// withFirst maps the first letter of a name.
func withFirst(change func(rune) rune, name string) string {
	first, size := utf8.DecodeRuneInString(name)
	return string(change(first)) + name[size:]
}

// thunk returns the text that makes the thunk at pos, and the text that forces it by name.
// It uses package lazy only where the file does already.
func (p *sharedPart) thunk(ed *editor, pos token.Pos, name string) (delay, force string) {
	f := p.call.file
	body := "return " + f.text(p.call.node())
	if len(p.defs) > 0 {
		for _, def := range slices.Backward(p.defs) {
			body = f.text(def.node()) + "\n" + body
		}
		body = "\n" + body + "\n"
	}
	if tuple, ok := p.call.typ().(*types.Tuple); ok {
		results := "(" + ed.spell(f, pos, tuple.At(0).Type()) + ", " + ed.spell(f, pos, tuple.At(1).Type()) + ")"
		literal := "(func() " + results + " { " + body + " })"
		return ed.qualifier(f, pos, "sync", "sync") + "OnceValues" + literal, name + "()"
	}
	literal := "(func() " + ed.spell(f, pos, p.call.typ()) + " { " + body + " })"
	if !f.goAtLeast("go1.21") || f.imports(thunkapi.LazyPath) {
		return ed.lazy(f, pos, "Delay") + literal, name + ".Force()"
	}
	return ed.qualifier(f, pos, "sync", "sync") + "OnceValue" + literal, name + "()"
}
