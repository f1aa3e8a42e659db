package slots

import (
	"go/token"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A watcher is code that may learn more of the thunks of one type than their values:
// by Peek, whether they have one yet, and by ==, which of them are the same.
type watcher struct {
	thunk types.Type
	why   *pin
}

// watch notes that some code may look at the thunks that t is written with.
func (g *Graph) watch(t types.Type, why *pin) {
	edit.WalkType(t, func(t types.Type) {
		if thunkapi.IsThunk(t) {
			g.watchers = append(g.watchers, watcher{t, why})
		}
	})
}

// watchCompared notes the thunks that == compares in two values of type t.
func (g *Graph) watchCompared(t types.Type, pos token.Pos) {
	if thunkapi.IsThunk(t) {
		g.watch(t, &pin{why: "thunks of its type are compared, or used as keys", pos: pos})
		return
	}
	switch u := t.Underlying().(type) {
	case *types.Array:
		g.watchCompared(u.Elem(), pos)
	case *types.Struct:
		for field := range u.Fields() {
			g.watchCompared(field.Type(), pos)
		}
	}
}

// watchBorder notes the thunks that code out of view can get from a declaration.
func (g *Graph) watchBorder(obj types.Object, why *pin) {
	t := obj.Type()
	switch obj := obj.(type) {
	case *types.Func:
		if recv := obj.Signature().Recv(); recv == nil || !types.IsInterface(recv.Type()) {
			t = obj.Signature().Results()
			// What it is passed comes in, unless it is something to call or to fill.
			for param := range obj.Signature().Params().Variables() {
				if !thunkapi.IsThunk(param.Type()) {
					g.watch(param.Type(), why)
				}
			}
		}
	case *types.TypeName:
		t = t.Underlying()
		if _, ok := t.(*types.Struct); ok {
			return // each field is a declaration of its own
		}
	}
	g.watch(t, why)
}

// OnlyForces reports whether all that becomes of the thunk at s is in view, and is to be copied or forced.
func (g *Graph) OnlyForces(s edit.Cursor) bool {
	var holders Set
	isHarmless := func(u *Use) bool {
		if _, forced := u.ForcedBy(); forced || u.Dropped {
			return true
		}
		if u.Copies() {
			holders.Add(u.To.Class()...)
		}
		return u.Copies()
	}
	if first := g.UseAt(s); first == nil || !isHarmless(first) {
		return false
	}
	for i := 0; i < len(holders.List); i++ {
		if holder := holders.List[i]; holder.IsPinned() || !edit.Every(holder.Reads, isHarmless) {
			return false
		}
	}
	return true
}

// Unwatched refuses if thunks like the one at s are compared, or may get to code that is out of view.
func (g *Graph) Unwatched(s edit.Cursor) error {
	var found *pin
	for _, w := range g.watchers {
		linked := !w.why.pos.IsValid() || g.Prog.FileAt(w.why.pos).MayBeLinkedWith(s.File)
		if linked && edit.MayBeSameType(w.thunk, s.Type()) && w.why.outranks(found) {
			found = w.why
		}
	}
	if found == nil {
		return nil
	}
	return g.refusal(found, edit.EvaluationOrder, "other code could tell the difference")
}
