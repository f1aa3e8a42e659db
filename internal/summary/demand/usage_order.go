package demand

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// An Order says what can happen between the making of a thunk and its first
// force. The less can, the more kinds of body may run where the thunk is made.
type Order uint8

const (
	// Perhaps means that some path does not force it, if only one that fails.
	Perhaps Order = iota
	// Surely means that every path forces it, unless a run-time panic comes first.
	Surely
	// BeforeEffects means also that nothing is written or done before that.
	BeforeEffects
	// AtOnce means also that nothing is read, and nothing can panic.
	AtOnce
)

// An orderSearch walks the code between a definition and the first forces.
type orderSearch struct {
	*Solver
	value    ssa.Value
	forcings []Forcing
	order    Order
	seen     map[*ssa.BasicBlock]bool
	lead     []ssa.Instruction
}

func (s *Solver) order(v ssa.Value, forcings []Forcing) Order {
	search := &orderSearch{Solver: s, value: v, order: AtOnce, seen: map[*ssa.BasicBlock]bool{}}
	var uses []Use
	for _, f := range forcings {
		if f.Order > Perhaps {
			search.forcings = append(search.forcings, f)
			uses = append(uses, Use{Instr: f.Instr, From: f.From})
		}
	}
	start, next := s.definition(v)
	if len(uses) == 0 || s.mayIdle(start, uses) {
		return Perhaps
	}
	search.walk(start, next)
	if search.order > Perhaps {
		search.weighLead()
	}
	return search.order
}

// forces reports whether the walk ends at an instruction, or at the edge to it.
func (o *orderSearch) forces(matches func(Forcing) bool) bool {
	i := slices.IndexFunc(o.forcings, matches)
	if i >= 0 {
		o.order = min(o.order, o.forcings[i].Order)
	}
	return i >= 0
}

func (o *orderSearch) walk(b *ssa.BasicBlock, first int) {
	def, _ := o.value.(ssa.Instruction)
	for _, instr := range b.Instrs[first:] {
		if o.forces(func(f Forcing) bool { return f.Instr == instr && f.From == nil }) {
			return
		}
		if instr == def || len(b.Succs) == 0 && instr == ir.Last(b) {
			o.order = Perhaps
			return
		}
		o.lead = append(o.lead, instr)
	}
	for _, succ := range b.Succs {
		onEdge := func(f Forcing) bool { return f.From == b && f.Instr.Block() == succ }
		if o.order > Perhaps && !o.forces(onEdge) && !o.seen[succ] {
			o.seen[succ] = true
			o.walk(succ, 0)
		}
	}
}

// weighLead lowers the order by what runs ahead of the force.
func (o *orderSearch) weighLead() {
	frame := o.Effects.Frame(o.value.Parent())
	var made, older effect.Regions
	for _, instr := range o.lead {
		made |= frame.Site(instr)
	}
	for instr := range ir.Instructions(o.value.Parent()) {
		if frame.Site(instr)&made != 0 && !slices.Contains(o.lead, instr) { // allocations may share a region
			older |= frame.Site(instr)
		}
	}
	made &^= older
	lasting := func(a effect.Access) bool { return a.In&^made != 0 }
	for _, instr := range o.lead {
		if o.isPlumbing(instr) {
			continue
		}
		e := frame.Of(instr)
		acts := is[*ssa.Defer](instr) || e.Flags&(effect.Acts|effect.Syncs|effect.Locks|effect.Unlocks) != 0
		switch {
		case e.Flags&(effect.Unknown|effect.Raises) != 0:
			o.order = Perhaps
		case acts || slices.ContainsFunc(e.Writes, lasting):
			o.order = min(o.order, Surely)
		case e.Flags != 0 || slices.ContainsFunc(e.Reads, lasting):
			o.order = min(o.order, BeforeEffects)
		}
	}
}

// isPlumbing reports whether an instruction only puts the value in a variable,
// or reads a variable that does not change.
func (o *orderSearch) isPlumbing(instr ssa.Instruction) bool {
	switch v := instr.(type) {
	case *ssa.Store:
		return v.Val == o.value && o.Pkg.CellOf(v.Addr).Value() != nil
	case *ssa.UnOp:
		return o.Pkg.CellOf(ir.Loaded(v)).Value() != nil
	}
	return false
}
