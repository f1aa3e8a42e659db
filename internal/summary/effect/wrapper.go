package effect

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// ofWrapper returns the effects of the code that the compiler puts between an interface and a
// method: it copies the receiver from behind a pointer, or follows embedded fields to it.
func (s *Solver) ofWrapper(method *ssa.Function) *Effects {
	e := s.wrappers[method]
	if e != nil {
		return e
	}
	e = new(Effects)
	s.wrappers[method] = e
	obj, ok := method.Object().(*types.Func)
	if !ok {
		return e
	}
	for _, t := range s.pkg.BoxedTypes() {
		selection, found := types.LookupSelection(t, false, obj.Pkg(), obj.Name())
		if found && ir.Method(t, obj.Pkg(), obj.Name()) == obj.Origin() {
			for _, place := range s.loadedOnWay(selection) {
				e.Flags |= Panics
				e.Reads = addAccess(e.Reads, Access{Direct(0) | Deep(0), place})
			}
		}
	}
	return e
}

// loadedOnWay returns the places that are read between a value and the receiver of one of its methods.
func (s *Solver) loadedOnWay(selection types.Selection) (places []Place) {
	t, at := selection.Recv(), Place{Kind: Pointee}
	indirect := ir.Deref(t) != t
	for _, i := range selection.Index()[:len(selection.Index())-1] {
		field := ir.Deref(t).Underlying().(*types.Struct).Field(i)
		t, at = field.Type(), FieldPlace(field)
		if ir.Deref(t) != t {
			if indirect {
				places = s.places.within(places, at, t)
			}
			at, indirect = Place{Kind: Pointee}, true
		}
	}
	if recv := selection.Obj().(*types.Func).Signature().Recv().Type(); indirect && ir.Deref(recv) == recv {
		places = s.places.within(places, at, ir.Deref(t))
	}
	return bounded(places)
}
