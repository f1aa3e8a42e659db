package effect

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// Running returns the effects that calling or forcing v would have, if that
// were done in the place of the given call.
func (f *Frame) Running(at *ssa.Call, v ssa.Value) *Effects {
	c, e := &call{instr: at}, new(Effects)
	f.callBack(c, v)
	f.addRuns(recorder{e, ^Regions(0)}, c)
	return e
}

// HasPointers reports whether memory that can change is reached through a value of type t.
func (s *Solver) HasPointers(t types.Type) bool { return s.places.hasPointers(t) }
