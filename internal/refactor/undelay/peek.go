package undelay

import (
	"go/ast"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// Unobserved refuses if any code could tell when the thunk that a call makes gets its value,
// or tell it from another with the same value.
func Unobserved(p *edit.Program, call *ast.CallExpr) error {
	at, err := p.Locate(call)
	if err != nil || !thunkapi.IsThunk(at.Type()) {
		return err
	}
	if _, forced := at.ForcedBy(); forced {
		return nil
	}
	g, err := slots.Of(p)
	if err != nil || g.OnlyForces(at) {
		return err
	}
	if err := unpeeked(at, thunkapi.Elem(at.Type())); err != nil {
		return err
	}
	return g.Unwatched(at)
}

// NothingPeeks refuses if code in view could tell when the thunks that a call's body forces get their values.
func NothingPeeks(p *edit.Program, call *ast.CallExpr) error {
	at, err := p.Locate(call)
	if err != nil {
		return err
	}
	return unpeeked(at, nil)
}

// unpeeked refuses if code that may run with s peeks at a thunk of a value of the given type, or of any if that is nil.
func unpeeked(s edit.Cursor, value types.Type) error {
	for _, peek := range edit.Cached(s.Prog, findPeeks) {
		if peek.MayBeLinkedWith(s.File) && (value == nil || edit.MayBeSameType(peek.value, value)) {
			return edit.EvaluationOrder.Because("the Peek at %s could tell the difference", s.Prog.Where(peek.Pos()))
		}
	}
	return nil
}

// A peek is a mention of a thunk's Peek method, or of an interface's method that it may implement.
type peek struct {
	edit.Cursor
	value types.Type
}

func findPeeks(p *edit.Program) []peek {
	var peeks []peek
	for _, f := range p.Files() {
		for at, id := range f.Root().Idents() {
			if method, ok := f.Info.Uses[id].(*types.Func); ok && mayBePeek(method) {
				peeks = append(peeks, peek{at, method.Signature().Results().At(0).Type()})
			}
		}
	}
	return peeks
}

func mayBePeek(method *types.Func) bool {
	sig := method.Signature()
	isAbstract := sig.Recv() != nil && types.IsInterface(sig.Recv().Type())
	return method.Name() == "Peek" && sig.Params().Len() == 0 && sig.Results().Len() == 2 &&
		(isAbstract || thunkapi.Of(method) == thunkapi.Peek)
}
