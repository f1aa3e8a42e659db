package stalecapture

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file walks the paths from the making of a thunk, to see if a hazard can come before its first force.

// holders says where a thunk is at one point of a path.
type holders struct {
	direct refSet // the thunk itself
	among  refSet // slices, maps, closures and objects that have it somewhere
	// gone means that it has been handed to code that may force it at any time.
	gone bool
}

// A moment is what is known at one point of a path.
type moment struct {
	reliance
	holders
	spoiled, deferred *hazard
	// again means that the path has gone on into the next call of the function.
	again bool
}

type lifetime struct {
	*Checker
	made  *ssa.Call
	depth int
	seen  map[visit]bool
	found *hazard
}

// A visit tells moments apart only roughly, which may lose a finding but never makes one up.
type visit struct {
	block                          *ssa.BasicBlock
	spoiled, deferred, again, gone bool
	names, holders                 int
}

// findHazard returns a hazard that comes between the call that makes a thunk and a force, or nil.
func (c *Checker) findHazard(made *ssa.Call, r reliance, h holders, depth int) *hazard {
	l := &lifetime{Checker: c, made: made, depth: depth, seen: map[visit]bool{}}
	m := moment{reliance: r, holders: h}
	graph := c.IR.Graph(made.Parent())
	for instr := range ir.Instructions(made.Parent()) {
		if _, ok := instr.(*ssa.Defer); ok && m.deferred == nil && graph.Reaches(instr, made) {
			m.deferred = l.hazardAt(instr, m)
		}
	}
	l.walk(made.Block(), graph.Index(made)+1, m)
	return l.found
}

func (l *lifetime) hazardAt(instr ssa.Instruction, m moment) *hazard {
	return hazardFinder{Checker: l.Checker, reliance: m.reliance, made: l.made}.at(instr)
}

func (l *lifetime) conclude(h *hazard, later token.Pos, text string) {
	if h != nil && l.found == nil {
		found := *h
		found.later, found.laterText = later, text
		l.found = &found
	}
}

func (l *lifetime) walk(b *ssa.BasicBlock, first int, m moment) {
	for _, instr := range b.Instrs[first:] {
		if l.found != nil || !l.step(instr, &m) {
			return
		}
	}
	for _, succ := range b.Succs {
		if paths := l.Paths.Paths(b.Parent()); paths.Live(succ) && !paths.Failing(succ) {
			l.enter(succ, l.alongEdge(b, succ, m))
		}
	}
}

func (l *lifetime) enter(b *ssa.BasicBlock, m moment) {
	key := visit{b, m.spoiled != nil, m.deferred != nil, m.again, m.gone, len(m.memory) + len(m.used), len(m.direct) + len(m.among)}
	if l.seen[key] || len(l.seen) > limits.VisitsPerThunk {
		return
	}
	isDead := len(m.direct)+len(m.among) == 0 && !m.gone
	if isDead || m.spoiled == nil && l.drains(b, m) {
		return
	}
	l.seen[key] = true
	l.walk(b, 0, m)
}

// drains reports whether b starts a loop that forces the thunks in a slice or map.
func (l *lifetime) drains(b *ssa.BasicBlock, m moment) bool {
	graph := l.IR.Graph(b.Parent())
	loop := graph.Loop(b)
	if loop == nil || loop.Header != b || loop.Contains(l.made.Block()) {
		return false
	}
	for call := range ir.Calls(b.Parent()) {
		if thunk := l.CallGraph.Forced(call.Common()); thunk != nil && loop.Contains(call.Block()) {
			ref := l.IR.RefOf(thunk)
			if part, ok := ref.Root.(*ssa.Extract); ok {
				if next, ok := part.Tuple.(*ssa.Next); ok {
					ref = l.IR.RefOf(next.Iter.(*ssa.Range).X)
				}
			}
			if m.among.covers(ref) {
				return true
			}
		}
	}
	return false
}

// update replaces each set of names.
func (m *moment) update(f func(refSet) refSet) {
	for _, set := range []*refSet{&m.memory, &m.whole, &m.elements, &m.used, &m.direct, &m.among} {
		*set = f(*set)
	}
}

// renew forgets the names that rest on a value that is computed anew.
func (l *lifetime) renew(v ssa.Value, m *moment) {
	if cell := l.IR.CellOf(v); cell != nil {
		v = cell.Allocs[0]
	}
	m.update(func(set refSet) refSet {
		return set.without(func(ref ir.Ref) bool { return ref.Root == v || ref.Index == v })
	})
}

// alias gives what is known under the name from the name to as well.
func alias(known, set refSet, from, to ir.Ref) refSet {
	for _, member := range known.under(from) {
		if member.Index == from.Index {
			set = set.with(to.Then(member.Path[len(from.Path):]))
		}
	}
	return set
}

// assign makes to a name of what from named in the moment before.
func (m *moment) assign(before moment, from, to ir.Ref) {
	m.memory, m.whole = alias(before.memory, m.memory, from, to), alias(before.whole, m.whole, from, to)
	m.used = alias(before.used, m.used, from, to)
	m.direct, m.among = alias(before.direct, m.direct, from, to), alias(before.among, m.among, from, to)
}

func (l *lifetime) alongEdge(from, to *ssa.BasicBlock, before moment) moment {
	m, edge := before, slices.Index(to.Preds, from)
	var phis []*ssa.Phi
	for _, instr := range to.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && l.IR.CellOf(phi) == nil {
			phis = append(phis, phi)
			l.renew(phi, &m)
		}
	}
	for _, phi := range phis {
		m.assign(before, l.IR.RefOf(phi.Edges[edge]), ir.Ref{Root: phi})
	}
	return m
}

// holds reports whether v is the thunk, has it inside, or is taken from something that has.
func (l *lifetime) holds(v ssa.Value, m *moment) bool {
	ref := l.IR.RefOf(v)
	return len(m.direct.under(ref)) > 0 || len(m.among.under(ref)) > 0 || m.among.covers(ref) && l.Effects.IsMutable(v.Type())
}

// step takes in one instruction, and reports whether the path goes on.
func (l *lifetime) step(instr ssa.Instruction, m *moment) bool {
	before := *m
	switch v := instr.(type) {
	case *ssa.Phi:
		return true
	case *ssa.Return:
		l.leave(v, *m)
		return false
	case *ssa.Defer:
		if m.deferred == nil {
			m.deferred = l.hazardAt(v, *m)
		}
		return !slices.ContainsFunc(v.Call.Args, func(arg ssa.Value) bool { return l.holds(arg, m) }) && !l.holds(v.Call.Value, m)
	case *ssa.Go:
		return !slices.ContainsFunc(v.Call.Args, func(arg ssa.Value) bool { return l.holds(arg, m) }) && !l.holds(v.Call.Value, m)
	case *ssa.Send:
		m.gone = m.gone || l.holds(v.X, m)
	case *ssa.Call:
		if !l.call(v, m) {
			return false
		}
		refreshed := func(holder ir.Ref) bool { return l.refreshes(v, holder) }
		m.direct, m.among = m.direct.without(refreshed), m.among.without(refreshed)
	}
	_, value := l.IR.Assignment(instr)
	if m.spoiled == nil && (value == nil || !l.holds(value, m)) {
		m.spoiled = l.hazardAt(instr, before)
	}
	if m.gone {
		l.conclude(m.spoiled, l.made.Pos(), "the thunk may be forced at any time")
	}
	if v, ok := instr.(ssa.Value); ok {
		l.derive(v, before, m)
	} else if value != nil {
		l.store(instr, before, m)
	}
	return true
}

// derive follows the thunk, and what it relies on, into a new value.
func (l *lifetime) derive(v ssa.Value, before moment, m *moment) {
	kept := false
	l.renew(v, m)
	self := ir.Ref{Root: v}
	switch v := v.(type) {
	case *ssa.UnOp, *ssa.Lookup:
		if l.IR.RefOf(v) == self {
			m.assign(before, l.IR.OriginOf(v), self)
		}
	case *ssa.Slice:
		kept = l.holds(v.X, &before) && !isRewound(v)
		if before.memory.meets(l.targets(v, v)[1:]) {
			m.memory = m.memory.with(self)
		}
	case *ssa.Range:
		kept = l.holds(v.X, &before)
	case *ssa.Next:
		kept = l.holds(v.Iter, &before)
	case *ssa.Extract:
		kept = l.holds(v.Tuple, &before) && l.Effects.IsMutable(v.Type())
	case *ssa.MakeClosure:
		// One of the next call reaches the thunk only for as long as the receiver has it.
		kept = !m.again && slices.ContainsFunc(v.Bindings, func(binding ssa.Value) bool { return l.holds(binding, &before) })
	case *ssa.Call:
		kept = v != l.made && l.resultHolds(v, &before)
	}
	if kept {
		m.among = m.among.with(self)
	}
}

func (l *lifetime) store(instr ssa.Instruction, before moment, m *moment) {
	place, value := l.IR.Assignment(instr)
	from := l.IR.RefOf(value)
	if from == place {
		return
	}
	if place.Index != nil {
		if l.holds(value, &before) {
			m.among = m.among.with(containerOf(place))
		}
		return
	}
	overwrites := func(ref ir.Ref) bool { return ref.Within(place) }
	m.direct, m.among = m.direct.without(overwrites), m.among.without(overwrites)
	m.memory, m.used = m.memory.without(overwrites), m.used.without(overwrites)
	m.assign(before, from, place)
	if before.among.covers(from) && l.holds(value, &before) {
		m.among = m.among.with(place)
	}
}

// containerOf returns the slice or map of which ref is an element, or a part of one.
func containerOf(ref ir.Ref) ir.Ref {
	path, _, _ := strings.Cut(ref.Path, "[]")
	return ir.Ref{Root: ref.Root, Path: path}
}

// call looks at a call that is given the thunk, and reports whether the path goes on.
func (l *lifetime) call(call *ssa.Call, m *moment) bool {
	common := call.Common()
	if prim := ir.PrimOf(common); ir.Builtin(common) != "" || prim != thunkapi.None && prim != thunkapi.Force {
		return true
	}
	args := append(slices.Clone(ir.Args(common)), common.Value)
	for i, arg := range args {
		if !l.holds(arg, m) {
			continue
		}
		surely, maybe := l.forces(call, i)
		if maybe {
			l.conclude(m.spoiled, call.Pos(), "the thunk may be forced here")
		}
		// Of thunks in a slice or an object, nobody can tell which are left.
		if direct := slices.Contains(m.direct, l.IR.RefOf(arg)); surely && direct || maybe && !direct {
			return false
		}
		if i < len(args)-1 {
			l.keep(call, i, m)
		}
	}
	return true
}

// refreshes reports whether a call puts a new thunk in the field or package
// variable that holds this one, as a setter does to invalidate a cached value.
func (l *lifetime) refreshes(call *ssa.Call, holder ir.Ref) bool {
	if ir.Builtin(call.Common()) != "" || ir.PrimOf(call.Common()) != thunkapi.None {
		return false
	}
	global, _ := holder.Root.(*ssa.Global)
	if global == nil && !slices.ContainsFunc(ir.Args(call.Common()), func(arg ssa.Value) bool { return holder.Within(l.IR.RefOf(arg)) }) {
		return false
	}
	return slices.ContainsFunc(l.Effects.Call(call).Writes, func(write effect.Access) bool {
		if write.Place.HoldsCollection() { // it may only grow
			return false
		}
		if write.Place.Kind == effect.Field {
			return strings.Contains(holder.Path+".", "."+write.Place.Name+".")
		}
		isVariable := global != nil && holder.Path == ""
		return isVariable && write.Place.Kind == effect.Global && write.Place.Name == global.Name()
	})
}

// forces reports whether a call forces what is in its i'th argument, or in its function value.
func (l *lifetime) forces(call *ssa.Call, i int) (surely, maybe bool) {
	common := call.Common()
	if i == len(ir.Args(common)) || l.Demand.IsForce(common) {
		return true, true
	}
	if usage := l.Demand.UsageOf(l.CallGraph.Targets(common), i); usage.Always || usage.Confined {
		return usage.Always, !usage.Never()
	}
	e := l.Effects.Call(call)
	return false, e.Flags&(effect.Forces|effect.Unknown) != 0 || e.Calls != 0
}

// keep notes where a callee puts its i'th argument.
func (l *lifetime) keep(call *ssa.Call, i int, m *moment) {
	for _, callee := range l.CallGraph.Targets(call.Common()).Callees {
		e := l.Effects.Of(callee)
		if e.Flags&effect.Unknown != 0 || e.Keeps&(effect.Direct(i)|effect.Deep(i)) == 0 {
			continue
		}
		for j, arg := range ir.Args(call.Common()) {
			if j != i && e.KeepsIn&(effect.Direct(j)|effect.Deep(j)) != 0 {
				m.among = m.among.with(l.IR.RefOf(arg))
			}
		}
		if e.KeepsIn&effect.Outer != 0 {
			m.among = m.among.with(ir.Ref{Root: call.Call.Value}) // a name that outlives the function
		}
	}
}

func (l *lifetime) resultHolds(call *ssa.Call, m *moment) bool {
	for i, arg := range ir.Args(call.Common()) {
		if !l.holds(arg, m) || !l.Effects.IsMutable(call.Type()) {
			continue
		}
		if ir.Builtin(call.Common()) == "append" || ir.PrimOf(call.Common()).Delays() {
			return true
		}
		for _, callee := range l.CallGraph.Targets(call.Common()).Callees {
			e, regions := l.Effects.Of(callee), effect.Direct(i)|effect.Deep(i)
			if e.Holds&regions != 0 || slices.ContainsFunc(e.Returns, func(r effect.Regions) bool { return r&regions != 0 }) {
				return true
			}
		}
	}
	return false
}
