package effect

import (
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// ofWrapper returns the effects of the code that the compiler puts between an interface's method
// and an implementation: it copies the receiver from behind a pointer, or follows embedded fields to it.
func (s *Solver) ofWrapper(method *types.Func) *Effects {
	e := s.wrappers[method]
	if e != nil {
		return e
	}
	e = new(Effects)
	s.wrappers[method] = e
	iface, _ := method.Signature().Recv().Type().Underlying().(*types.Interface)
	for _, t := range slices.Concat(s.pkg.BoxedTypes(), s.pkg.TypeArgs()) {
		if types.IsInterface(t) || ir.Method(t, method.Pkg(), method.Name()) == nil || iface != nil && !ir.MayImplement(t, iface) {
			continue
		}
		selection, _ := types.LookupSelection(t, false, method.Pkg(), method.Name())
		for _, place := range s.loadedOnWay(selection) {
			e.Flags |= Panics
			e.Reads = addAccess(e.Reads, Access{Direct(0) | Deep(0), place})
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
