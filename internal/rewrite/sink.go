package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

var (
	errUnbound  = statementShape.Because("it is not the value of a local variable")
	errNoBetter = noGain.Because("no place that fewer paths reach comes before all its uses")
	// errNotInList refuses to move a statement that cannot stand alone, or that a goto would jump over.
	errNotInList = statementShape.Because("its statement cannot be taken out of its place")
)

// Sink moves the statement that binds e, and those that only derive from it, to where the
// value is needed: past early exits, into branches, or into the body of a thunk.
// It never enters a loop or a closure that may run twice, and it refuses unless
// strictly fewer paths do the work afterwards, so repeated sinking ends.
func (p *Program) Sink(e ast.Expr, s Safety) (*Change, error) {
	at, err := p.locate(e)
	if err != nil {
		return nil, err
	}
	b, err := bindingAround(at)
	if err != nil {
		return nil, err
	}
	rest, err := b.followers()
	if err != nil {
		return nil, err
	}
	if err := b.checkReused(rest); err != nil {
		return nil, err
	}
	// Snapshots let the work go anywhere, but are worth their lines only as a last resort or for a thunk.
	frozen, frozenErr := (&sinker{safety: s, frozen: true}).start(b, rest)
	if frozenErr == nil && slices.ContainsFunc(frozen, func(l landing) bool { return l.inThunk }) {
		return p.land(b, frozen)
	}
	live, err := (&sinker{safety: s}).start(b, rest)
	switch {
	case err == nil:
		return p.land(b, live)
	case frozenErr == nil:
		return p.land(b, frozen)
	case slices.ContainsFunc(b.vars, b.capturedAnywhere):
		return nil, frozenErr
	}
	return nil, err
}

// A binding is a statement, or a line of a var group, that gives values to local variables.
type binding struct {
	site
	names  []*ast.Ident
	values []ast.Expr
	vars   []*types.Var // all that it sets
	reused []*types.Var // those that it does not declare

	snapshots []snapshot // what it needs in order to run at any later time
}

// bindingAround returns the binding that evaluates the expression at s.
func bindingAround(s site) (*binding, error) {
	for ; s != s.root(); s = s.parent() {
		switch s.node().(type) {
		case *ast.ValueSpec:
			if decl := s.parent(); decl.Edge() != edge.DeclStmt_Decl {
				return nil, errUnbound
			} else if len(decl.node().(*ast.GenDecl).Specs) == 1 {
				return bindingAt(decl.parent())
			}
			return bindingAt(s)
		case ast.Stmt:
			return bindingAt(s)
		}
	}
	return nil, errUnbound
}

func bindingAt(s site) (*binding, error) {
	b := &binding{site: s}
	switch n := soleSpec(s.node()).(type) {
	case *ast.ValueSpec:
		b.names, b.values = n.Names, n.Values
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE && n.Tok != token.ASSIGN {
			return nil, errUnbound
		}
		for _, lhs := range n.Lhs {
			id, ok := lhs.(*ast.Ident)
			if !ok {
				return nil, errUnbound
			}
			b.names = append(b.names, id)
		}
		b.values = n.Rhs
	}
	for _, id := range b.names {
		if id.Name == "_" {
			continue
		}
		obj := s.info.ObjectOf(id)
		if !isLocal(obj) {
			return nil, errUnbound
		}
		b.vars = append(b.vars, obj.(*types.Var))
		if s.info.Defs[id] == nil {
			b.reused = append(b.reused, obj.(*types.Var))
		}
	}
	if len(b.vars) == 0 || len(b.values) == 0 {
		return nil, errUnbound
	}
	return b, nil
}

// soleSpec returns the spec of a declaration that has just one, and otherwise n.
func soleSpec(n ast.Node) ast.Node {
	if stmt, ok := n.(*ast.DeclStmt); ok && len(stmt.Decl.(*ast.GenDecl).Specs) == 1 {
		return stmt.Decl.(*ast.GenDecl).Specs[0]
	}
	return n
}

// followers returns the code that runs after b and within the scope of what it declares.
func (b *binding) followers() (stretch, error) {
	switch b.Edge() {
	case edge.BlockStmt_List, edge.CaseClause_Body, edge.CommClause_Body:
		return b.laterSiblings(), nil
	case edge.GenDecl_Specs:
		if stmt := b.parent().parent(); stmt.Edge() != edge.LabeledStmt_Stmt {
			return append(b.laterSiblings(), stmt.laterSiblings()...), nil
		}
	case edge.IfStmt_Init, edge.SwitchStmt_Init, edge.TypeSwitchStmt_Init:
		return stretch{b.parent()}, nil
	}
	return nil, errNotInList
}

// checkReused refuses if an older variable that b assigns could be read elsewhere than in rest,
// where it would keep its former value.
func (b *binding) checkReused(rest stretch) error {
	for _, v := range b.reused {
		readOutside := slices.ContainsFunc(b.allUses(v), func(use site) bool {
			pos := use.Pos()
			return !use.isOverwritten() && !rest.holds(pos) && (pos >= b.node().End() || b.mayRepeatWithin(v))
		})
		if readOutside || v.Kind() == types.ResultVar || b.addressTaken(v) || b.capturedAnywhere(v) {
			return stillNeeded.Because("%s is declared earlier, and may be read elsewhere", v.Name())
		}
	}
	return nil
}

// mayRepeatWithin reports whether code before s may run again after it, with the same v.
func (s site) mayRepeatWithin(v *types.Var) bool {
	for loop := range s.Loops() {
		if body, _ := loop.cur.LastChild(); !contains(body.Node(), v.Pos()) {
			return true
		}
	}
	return s.declHasGoto()
}

func (b *binding) capturedAnywhere(v *types.Var) bool {
	return slices.ContainsFunc(b.allUses(v), func(use site) bool { return use.captures(v) })
}

// isOverwritten reports whether the identifier at s is only given a new value,
// which to the compiler is no use of it.
func (s site) isOverwritten() bool {
	switch s = s.outsideParens(); s.Edge() {
	case edge.AssignStmt_Lhs:
		tok := s.parent().node().(*ast.AssignStmt).Tok
		return tok == token.ASSIGN || tok == token.DEFINE
	case edge.RangeStmt_Key, edge.RangeStmt_Value:
		return true
	}
	return false
}

func (b *binding) String() string {
	var names []string
	for _, v := range b.vars {
		names = append(names, v.Name())
	}
	return strings.Join(names, ", ")
}

// A stretch is code that runs in order: mostly, the end of a list of statements.
type stretch []site

// laterSiblings returns the children of the same parent that come after s.
func (s site) laterSiblings() []site {
	var list []site
	for next, ok := s.Next(); ok; next, ok = next.Next() {
		list = append(list, next)
	}
	return list
}

// statements returns the statements of a block or a clause. An else-if stands for itself.
func (s site) statements() stretch {
	if _, ok := s.node().(*ast.IfStmt); ok {
		return stretch{s}
	}
	var list stretch
	for child := range s.Children() {
		if child.isListed() {
			list = append(list, child)
		}
	}
	return list
}

func (list stretch) holds(pos token.Pos) bool {
	return len(list) > 0 && list[0].Pos() <= pos && pos < list[len(list)-1].node().End()
}

// A cargo is the bindings that move together, in order. Each but the first reads an earlier one.
type cargo []*binding

// declares reports whether obj is a variable that moves with c.
func (c cargo) declares(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && slices.ContainsFunc(c, func(b *binding) bool {
		return slices.Contains(b.vars, v) && !slices.Contains(b.reused, v)
	})
}

// usesIn returns the mentions of c's variables in some code.
func (c cargo) usesIn(list ...site) []site {
	var uses []site
	for _, s := range list {
		for cur, id := range s.Idents() {
			v, ok := s.info.Uses[id].(*types.Var)
			if ok && slices.ContainsFunc(c, func(b *binding) bool { return slices.Contains(b.vars, v) }) {
				uses = append(uses, cur)
			}
		}
	}
	return uses
}

func (c cargo) usedIn(list ...site) bool {
	return slices.ContainsFunc(list, func(s site) bool { return len(c.usesIn(s)) > 0 })
}

// neededBy returns the part of c that list relies on.
func (c cargo) neededBy(list stretch) cargo {
	var needed cargo
	for _, b := range slices.Backward(c) {
		if (cargo{b}).usedIn(list...) {
			needed = append(cargo{b}, needed...)
			list = append(stretch{b.site}, list...)
		}
	}
	return needed
}
