package sink

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A Cargo is the bindings that move together, in order. Each but the first reads an earlier one.
type Cargo []*binding

// declares reports whether obj is a variable that moves with c.
func (c Cargo) declares(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && slices.ContainsFunc(c, func(b *binding) bool {
		return slices.Contains(b.vars, v) && !slices.Contains(b.reused, v)
	})
}

// Statements returns the bindings where they stand.
func (c Cargo) Statements() []edit.Cursor {
	var list []edit.Cursor
	for _, b := range c {
		list = append(list, b.Cursor)
	}
	return list
}

// Values returns the expressions that the bindings evaluate, in order. A statement that only fills stands for its own.
func (c Cargo) Values() []edit.Cursor {
	var list []edit.Cursor
	for _, b := range c {
		if len(b.names) == 0 {
			list = append(list, b.Cursor)
		}
		for _, value := range b.values {
			list = append(list, b.Find(value))
		}
	}
	return list
}

// UsesIn returns the mentions of c's variables in some code.
func (c Cargo) UsesIn(list ...edit.Cursor) []edit.Cursor {
	var uses []edit.Cursor
	for _, s := range list {
		for cur, id := range s.Idents() {
			v, ok := s.Info.Uses[id].(*types.Var)
			if ok && slices.ContainsFunc(c, func(b *binding) bool { return slices.Contains(b.vars, v) }) {
				uses = append(uses, cur)
			}
		}
		for ret := range s.Preorder((*ast.ReturnStmt)(nil)) {
			returned := func(v *types.Var) bool { return returnsUnnamed(ret, v) }
			if slices.ContainsFunc(c, func(b *binding) bool { return slices.ContainsFunc(b.vars, returned) }) {
				uses = append(uses, ret)
			}
		}
	}
	return uses
}

func (c Cargo) usedIn(list ...edit.Cursor) bool {
	return slices.ContainsFunc(list, func(s edit.Cursor) bool { return len(c.UsesIn(s)) > 0 })
}

// neededBy returns the part of c that list relies on.
func (c Cargo) neededBy(list stretch) Cargo {
	var needed Cargo
	for _, b := range slices.Backward(c) {
		if (Cargo{b, {vars: b.fills}}).usedIn(list...) {
			needed = append(Cargo{b}, needed...)
			list = append(stretch{b.Cursor}, list...)
		}
	}
	return needed
}

// overwrittenBy reports whether s has no else or default, and each of its branches
// gives c's one variable a new value before it is read, or leaves without it.
func (c Cargo) overwrittenBy(s edit.Cursor) bool {
	chain := chainOf(s)
	_, bindsInClauses := s.Node().(*ast.TypeSwitchStmt)
	oneVariable := len(c) == 1 && len(c[0].names) == 1
	if !oneVariable || !chain.mayMiss || bindsInClauses || c.usedIn(chain.header...) {
		return false
	}
	return edit.Every(chain.branches, func(branch edit.Cursor) bool {
		body := statementsOf(branch)
		first := slices.IndexFunc(body, func(s edit.Cursor) bool { return c.usedIn(s) })
		if first < 0 {
			return body.leaves(s)
		}
		uses := c.UsesIn(body[first])
		_, assigns := body[first].Node().(*ast.AssignStmt)
		overwrites := assigns && len(uses) == 1 && uses[0].Parent() == body[first] && isOverwritten(uses[0])
		return overwrites && !body[:first].jumpsWithin(s)
	})
}
