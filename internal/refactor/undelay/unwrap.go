package undelay

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// Unwrap replaces a thunk, or a sync.OnceValue, by its body as a plain function.
// The caller has shown that it is forced at most once.
func Unwrap(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	ed, body := p.NewEditor(), call.Args[0]
	text := ed.Quote(body)
	if want := at.Info.TypeOf(call.Fun).(*types.Signature).Params().At(0).Type(); !edit.HasOwnType(at.Info, body, want) {
		return nil, edit.UnnameableType.Because("%s has a type of its own", at.Brief(body))
	}
	if !edit.IsPrimary(body) {
		text = "(" + text + ")"
	}
	if !at.IsOnce() {
		if err := callInsteadOfForce(ed, at); err != nil {
			return nil, err
		}
	} else if mayRecover(at.Info, body) && !isOnlyCalled(at) {
		return nil, edit.StillNeeded.Because("it may be deferred, and a recover in its body would then stop a panic")
	}
	ed.KeepOnly(at, body, text)
	return ed.Finish("Use a plain function")
}

// mayRecover reports whether the function f may itself call recover.
func mayRecover(info *types.Info, f ast.Expr) bool {
	lit, ok := ast.Unparen(f).(*ast.FuncLit)
	return !ok || slices.ContainsFunc(edit.CallsIn(info, lit.Body), func(e ast.Expr) bool {
		call, ok := e.(*ast.CallExpr)
		return ok && edit.BuiltinName(info, call) == "recover"
	})
}

// isOnlyCalled reports whether all that becomes of the function at s is to be called, with no defer.
func isOnlyCalled(s edit.Cursor) bool {
	isCalled := func(s edit.Cursor) bool {
		s = s.OutsideParens()
		return s.Edge() == edge.CallExpr_Fun && !s.Parent().IsDeferred()
	}
	g, err := slots.Of(s.Prog)
	if err != nil || isCalled(s) {
		return isCalled(s)
	}
	first := g.UseAt(s)
	return first != nil && first.To != nil && first.To.IsLoneLocal() &&
		edit.Every(first.To.Reads, func(u *slots.Use) bool { return u.Dropped || isCalled(u.Cursor) })
}

// callInsteadOfForce turns the slots that hold only the thunk made at s into functions.
func callInsteadOfForce(ed *edit.Editor, s edit.Cursor) error {
	dropForce := func(force, thunk edit.Cursor) {
		ed.Replace(edit.Between(thunk.OutsideParens().Node().End(), force.Node().End()), "()")
	}
	if force, ok := s.ForcedBy(); ok {
		dropForce(force, s)
		return nil
	}
	g, err := slots.Of(ed.Prog)
	if err != nil {
		return err
	}
	first := g.UseAt(s)
	if first == nil || !first.Copies() {
		return slots.FixedType.Because("it goes to a place whose type cannot change")
	}
	var set slots.Set
	set.Add(first.To.Class()...)
	for i := 0; i < len(set.List); i++ {
		for _, u := range set.List[i].Reads {
			if u.Copies() && !set.List[i].IsPinned() {
				set.Add(u.To.Class()...)
			}
		}
	}
	if err := g.MayRetype(set.List); err != nil {
		return err
	}
	for _, holder := range set.List {
		isOurs := func(u *slots.Use) bool { return u == first || set.Has(u.From) }
		startsAsZero := holder.Kind == slots.Local && holder.TypeExpr != nil // the zero thunk works, and a nil func does not
		if !thunkapi.IsThunk(holder.Type) || startsAsZero || !edit.Every(holder.Stores, isOurs) {
			return edit.StillNeeded.Because("%s holds other thunks too", holder)
		}
		for _, u := range holder.Reads {
			if force, ok := u.ForcedBy(); ok {
				dropForce(force, u.Cursor)
			} else if !u.Dropped && !set.Has(u.To) {
				return edit.StillNeeded.Because("%s is needed as a thunk at %s", holder, u.Where())
			}
		}
	}
	g.Retype(ed, &set, func(f *edit.File, s *slots.Slot) string {
		return "func() " + ed.Spell(f, s.TypeExpr.Pos(), thunkapi.Elem(f.Info.TypeOf(s.TypeExpr)))
	})
	return nil
}
