package hoist

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A sharedPart is a call that is to be computed in a thunk elsewhere, with the statements that it needs.
type sharedPart struct {
	call edit.Cursor
	// defs are the statements v := x, within the code that it leaves, that give it its operands.
	// unused are those of them that nothing else needs.
	defs, unused []edit.Cursor
}

func newSharedPart(call edit.Cursor, within ast.Node) (*sharedPart, error) {
	part := &sharedPart{call: call}
	if call.IsStatement() {
		return nil, edit.StatementShape.Because("its result is not used")
	}
	if tuple, ok := call.Type().(*types.Tuple); ok && (tuple.Len() != 2 || !call.GoAtLeast("go1.21")) {
		return nil, edit.StatementShape.Because("no thunk holds its %d results", tuple.Len())
	}
	if err := part.addDefinitions(call, within); err != nil {
		return nil, err
	}
	slices.SortFunc(part.defs, func(a, b edit.Cursor) int { return int(a.Pos() - b.Pos()) })
	return part, part.findUnused()
}

func (p *sharedPart) addDefinitions(s edit.Cursor, within ast.Node) error {
	for _, v := range s.FreeLocals() {
		if !edit.Contains(within, v.Pos()) {
			continue
		}
		var def, value edit.Cursor
		var defined *types.Var
		if assign, ok := s.Prog.CursorAt(v.Pos()).Parent().Node().(*ast.AssignStmt); ok && len(assign.Rhs) == 1 {
			value = s.TopDecl().Find(assign.Rhs[0])
			def, defined = soleDefinition(value)
		}
		if defined == nil {
			return edit.StatementShape.Because("%s is not given its value by a statement of its own", v.Name())
		}
		if slices.Contains(p.defs, def) {
			continue
		}
		if slices.ContainsFunc(p.pieces(), func(other edit.Cursor) bool { return hasOther(other, v) }) {
			return edit.NameClash.Because("%s has two meanings", v.Name())
		}
		p.defs = append(p.defs, def)
		if err := p.addDefinitions(value, within); err != nil {
			return err
		}
	}
	return nil
}

// hasOther reports whether s mentions something else by the name of v.
func hasOther(s edit.Cursor, v *types.Var) bool {
	for cur, id := range s.Idents() {
		if id.Name == v.Name() && s.Info.ObjectOf(id) != v && cur.Edge() != edge.SelectorExpr_Sel {
			return true
		}
	}
	return false
}

func (p *sharedPart) pieces() []edit.Cursor { return append(slices.Clone(p.defs), p.call) }

func (p *sharedPart) variableOf(def edit.Cursor) *types.Var {
	return def.Info.Defs[def.Node().(*ast.AssignStmt).Lhs[0].(*ast.Ident)].(*types.Var)
}

// findUnused finds the definitions that must go, as the compiler would find their variables unused.
func (p *sharedPart) findUnused() error {
	next, _ := p.call.Statement()
	onlyCall := len(edit.CallsIn(p.call.Info, next.Node())) == len(edit.CallsIn(p.call.Info, p.call.Node()))
	adjacent := p.call.EvaluatedBy(next.Node()) && onlyCall
	for _, def := range slices.Backward(p.defs) {
		previous, ok := next.Prev()
		adjacent = adjacent && ok && previous == def
		if !edit.Every(def.AllUses(p.variableOf(def)), p.takesAway) {
			adjacent = false
			continue
		}
		// A panic must not be put off past other statements.
		if !adjacent && p.mayPanic(def.Node().(*ast.AssignStmt).Rhs[0]) {
			name := p.variableOf(def).Name()
			return edit.EvaluationOrder.Because("%s would be computed later than now, and that may panic", name)
		}
		p.unused, next = append(p.unused, def), def
	}
	return nil
}

// takesAway reports whether a use leaves its place with the part.
func (p *sharedPart) takesAway(use edit.Cursor) bool {
	holdsUse := func(s edit.Cursor) bool { return s.Holds(use.Pos()) }
	return holdsUse(p.call) || slices.ContainsFunc(p.unused, holdsUse)
}

// mayPanic reports whether e is more than plain arithmetic.
func (p *sharedPart) mayPanic(e ast.Expr) bool {
	f := p.call.File
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		risky := slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR, token.EQL, token.NEQ}, e.Op)
		return risky && f.Info.Types[e.Y].Value == nil || p.mayPanic(e.X) || p.mayPanic(e.Y)
	case *ast.CallExpr:
		_, basic := f.Info.TypeOf(e).Underlying().(*types.Basic)
		converts := basic && f.Info.Types[e.Fun].IsType()
		if converts || slices.Contains([]string{"len", "min", "max"}, edit.BuiltinName(f.Info, e)) {
			return slices.ContainsFunc(e.Args, p.mayPanic)
		}
	}
	return !f.IsInert(e)
}

// outerIdents returns the names in the part that are declared outside it.
func (p *sharedPart) outerIdents() []*ast.Ident {
	var list []*ast.Ident
	for _, piece := range p.pieces() {
		list = append(list, piece.FreeIdents()...)
	}
	return slices.DeleteFunc(list, func(id *ast.Ident) bool {
		return slices.ContainsFunc(p.defs, func(def edit.Cursor) bool { return p.call.Info.Uses[id] == p.variableOf(def) })
	})
}

// mayStandAt refuses if a name in the part would mean something else, or have another value, at an anchor.
func (p *sharedPart) mayStandAt(a anchor) error {
	for _, id := range p.outerIdents() {
		obj := a.Info.Uses[id]
		if a.Lookup(id.Name, a.scopePos()) != obj {
			return edit.NameClash.Because("%s is not in scope at %s", id.Name, a.Where())
		}
		if edit.IsLocal(obj) && a.MayChangeAfter(obj.(*types.Var)) {
			return edit.VariableChanges.Because("%s may change", id.Name)
		}
	}
	return nil
}

// claim keeps other changes away from the variables that the part takes with it.
func (p *sharedPart) claim(ed *edit.Editor) {
	for _, def := range p.defs {
		ed.Claim(p.variableOf(def).Pos())
	}
	for _, piece := range p.pieces() {
		ed.Quote(piece.Node())
	}
}

// thunk returns the text that makes the thunk at pos, and the text that forces it by name.
// It uses package lazy only where the file does already.
func (p *sharedPart) thunk(ed *edit.Editor, pos token.Pos, name string) (delay, force string) {
	f := p.call.File
	body := "return " + f.Text(p.call.Node())
	if len(p.defs) > 0 {
		for _, def := range slices.Backward(p.defs) {
			text := f.Text(def.WithComments())
			if !slices.Contains(p.unused, def) {
				text = edit.WithoutProse(text)
			}
			body = text + "\n" + body
		}
		body = "\n" + body + "\n"
	}
	if tuple, ok := p.call.Type().(*types.Tuple); ok {
		results := "(" + ed.Spell(f, pos, tuple.At(0).Type()) + ", " + ed.Spell(f, pos, tuple.At(1).Type()) + ")"
		literal := "(func() " + results + " { " + body + " })"
		return ed.Qualifier(f, pos, "sync", "sync") + "OnceValues" + literal, name + "()"
	}
	literal := "(func() " + ed.Spell(f, pos, p.call.Type()) + " { " + body + " })"
	if !f.GoAtLeast("go1.21") || f.Imports(thunkapi.LazyPath) {
		return ed.LazyName(f, pos, "Delay") + literal, name + ".Force()"
	}
	return ed.Qualifier(f, pos, "sync", "sync") + "OnceValue" + literal, name + "()"
}
