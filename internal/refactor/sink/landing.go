package sink

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A landing is one new place for some bindings. No path passes two landings of a change.
type landing struct {
	cargo          Cargo
	kind           landingKind
	at             edit.Cursor
	readers        stretch // the code that sees these copies of the variables
	takesSnapshots bool    // the bindings rely on their snapshots
	inThunk        bool
	test           func(*edit.Editor) string
}

type landingKind int

const (
	beforeStmt    landingKind = iota // before the statement at
	beforeOperand                    // before the operand at of the && in an if's condition
	asOperand                        // in the place of its only use, at, which is the right operand of && or ||
	asDefault                        // in a new else or default of the statement at, whose branches all overwrite it
	underTest                        // in a new if round the statement at, under the landing's own test
)

// landAt refuses unless the code of l compiles at its new place, and means the same there.
func (k *sinker) landAt(l landing) ([]landing, error) {
	if _, ok := l.at.Node().(*ast.ValueSpec); ok {
		return nil, errNoBetter
	}
	pos := l.at.Pos()
	if l.kind == asDefault {
		pos = chainOf(l.at).body.Lbrace // in the scope of every init statement
	}
	for i, b := range l.cargo {
		if err := b.keepsMeaning(l, pos); err != nil {
			return nil, err
		}
		// A new variable that nothing mentions there becomes _, if := still declares another.
		for _, v := range b.vars {
			if l.cargo.declares(v) && !l.reads(i, v) && (len(b.reused) > 0 || b.fills != nil || len(l.usesAfter(i, v)) > 0) {
				return nil, edit.UnusedVariable.Because("%s would be unused at %s", v.Name(), b.Prog.Where(pos))
			}
		}
	}
	l.takesSnapshots = k.takesSnapshots
	return []landing{l}, nil
}

// usesAfter returns the mentions of v that follow the i-th binding of l.
func (l landing) usesAfter(i int, v *types.Var) []edit.Cursor {
	var uses []edit.Cursor
	for _, b := range l.cargo[i+1:] {
		uses = append(uses, b.UsesOf(v)...)
	}
	for _, s := range l.readers {
		uses = append(uses, s.UsesOf(v)...)
	}
	return uses
}

// reads reports whether the compiler would find v used after the i-th binding of l.
func (l landing) reads(i int, v *types.Var) bool {
	return !edit.Every(l.usesAfter(i, v), isOverwritten)
}

// scope returns the scope in which l declares its variables, or nil if that is a new one.
func (l landing) scope() *types.Scope {
	if l.kind == beforeOperand || l.kind == asOperand || l.kind == underTest || l.at.Edge() == edge.IfStmt_Else {
		return nil
	}
	return l.at.ScopeAround()
}

// keepsMeaning refuses if a name in b would mean something else at pos, or clash there.
func (b *binding) keepsMeaning(l landing, pos token.Pos) error {
	for _, id := range b.FreeIdents() {
		found := b.Lookup(id.Name, pos)
		// In `x := f(x)` the new x hides the old one only until it moves.
		hidesItself := l.cargo.declares(found) && found.Pos() >= b.Pos() && l.kind != asDefault
		if found != b.Info.Uses[id] && !hidesItself {
			return clash(b.Cursor, id.Name, pos)
		}
	}
	scope := l.scope()
	for _, v := range b.vars {
		if b.Lookup(v.Name(), pos) != v {
			return clash(b.Cursor, v.Name(), pos)
		}
		if !l.cargo.declares(v) {
			if len(b.reused) < len(b.vars) && (scope != v.Parent() || l.kind == asDefault) {
				return clash(b.Cursor, v.Name(), pos) // := would declare it anew
			}
		} else if scope != nil && scope != v.Parent() && scope.Lookup(v.Name()) != nil {
			return clash(b.Cursor, v.Name(), pos)
		}
	}
	return nil
}

// sameMeaningAt refuses if a name in s would mean something else at pos, in the same file.
func sameMeaningAt(s edit.Cursor, pos token.Pos) error {
	for _, id := range s.FreeIdents() {
		if s.Lookup(id.Name, pos) != s.Info.Uses[id] {
			return clash(s, id.Name, pos)
		}
	}
	return nil
}

// clash returns the refusal for a name in s that would mean something else at pos.
func clash(s edit.Cursor, name string, pos token.Pos) error {
	return edit.NameClash.Because("%s does not mean the same at %s", name, s.Prog.Where(pos))
}
