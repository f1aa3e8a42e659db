package stalecapture

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file goes on with a thunk that outlives the function that makes it.

// isOutside reports whether a name means something to the callers of the function.
func (l *lifetime) isOutside(ref ir.Ref) bool {
	_, param := ref.Root.(*ssa.Parameter)
	return param || ref.Root.Parent() != l.made.Parent()
}

// leave looks at the end of the function, and at what comes after it.
func (l *lifetime) leave(ret *ssa.Return, m moment) {
	fn := ret.Parent()
	returned := slices.ContainsFunc(ir.Results(ret), func(v ssa.Value) bool { return l.holds(v, &m) })
	inside := func(ref ir.Ref) bool { return !l.isOutside(ref) }
	m.direct, m.among = m.direct.without(inside), m.among.without(inside)
	pos, _ := l.PathEnd(ret)
	if !pos.IsValid() {
		pos = l.made.Pos()
	}
	if m.gone && m.deferred != nil && !l.mayWait() {
		l.conclude(m.deferred, pos, "the thunk has been sent, and may be forced after this return")
	}
	if !returned && len(m.direct)+len(m.among) == 0 {
		return
	}
	l.conclude(m.spoiled, pos, "the thunk outlives this return")
	l.conclude(m.deferred, pos, "the thunk outlives this return")
	if l.found != nil || m.again {
		return
	}
	m.update(func(set refSet) refSet { return set.without(inside) })
	l.inCallers(m, returned)
	// The next call of a method, or of a closure, may do the damage itself.
	if (fn.Signature.Recv() != nil || fn.Parent() != nil) && l.Worth.RunsAgain(fn) && !l.Demand.FinalUsage(l.made).Always {
		m.update(func(set refSet) refSet {
			return set.without(func(ref ir.Ref) bool {
				return ref.Root.Parent() == fn && (fn.Parent() != nil || ref.Root != fn.Params[0])
			})
		})
		m.again, m.gone = true, returned && (l.CallGraph.Escapes(fn) || len(l.CallGraph.Callers(fn)) == 0)
		l.enter(fn.Blocks[0], m)
	}
}

// mayWait reports whether the function may wait for another goroutine once it has made the thunk.
func (l *lifetime) mayWait() bool {
	fn := l.made.Parent()
	for instr := range ir.Instructions(fn) {
		if _, sends := instr.(*ssa.Send); !sends && l.IR.Graph(fn).Reaches(l.made, instr) && l.Effects.Frame(fn).Of(instr).Flags&(effect.Syncs|effect.Unknown) != 0 {
			return true
		}
	}
	return false
}

// inCallers goes on at each call of the function, which is where the thunk is made as far as the caller knows.
func (l *lifetime) inCallers(m moment, returned bool) {
	fn := l.made.Parent()
	for _, caller := range l.CallGraph.Callers(fn) {
		call, ok := caller.(*ssa.Call)
		if !ok || l.depth == limits.CallersToHazard || l.found != nil {
			continue
		}
		there := m
		there.update(func(set refSet) (renamed refSet) {
			for _, ref := range set {
				if ref, ok := l.Demand.Rebase(ref, fn, ir.Args(call.Common())); ok {
					renamed = renamed.with(l.originsOf(ref, call, func(*ssa.Slice) bool { return true })...)
				}
			}
			return renamed
		})
		if result := (ir.Ref{Root: call}); returned && (thunkapi.IsThunk(call.Type()) || ir.IsFunc(call.Type())) {
			there.direct = there.direct.with(result)
		} else if returned {
			there.among = there.among.with(result)
		}
		l.found = l.findHazard(call, there.reliance, there.holders, l.depth+1)
	}
}
