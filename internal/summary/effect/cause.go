package effect

import (
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// explained are the flags that have a [Cause], the gravest first.
var explained = [...]Flags{Unknown, Hides, Acts, Latches, Raises, Observes}

// A Cause says where an effect comes from.
type Cause struct {
	Flag Flags
	What string   // completes "it ..."
	Via  []string // the callees that lead to it, the outermost first
}

// String gives the chain of callees too: "calls sync.Pool.Get, whose effects are not known (by way of p.Run -> p.fill)".
func (c Cause) String() string {
	what, via := c.What, c.Via
	if rest, calls := strings.CutPrefix(what, "calls "); calls && len(via) > 0 {
		// The end of the chain is the callee that the text names, in full.
		name, _, _ := strings.Cut(rest, ",")
		if last := via[len(via)-1]; strings.HasSuffix("."+last, "."+name) {
			what, via = "calls "+last+rest[len(name):], via[:len(via)-1]
			if c.Flag == Acts && name == rest {
				what += ", which does I/O or changes hidden state"
			}
		}
	}
	if len(via) == 0 {
		return what
	}
	return what + " (by way of " + strings.Join(via, " -> ") + ")"
}

// Cause returns the cause of the gravest of the given flags that e has.
func (e *Effects) Cause(among Flags) (Cause, bool) {
	for _, flag := range explained {
		for _, cause := range e.Causes {
			if cause.Flag == flag && e.Flags&among&flag != 0 {
				return cause, true
			}
		}
	}
	return Cause{}, false
}

// SeenCause returns the gravest effect that is in sight, panics aside.
func (e *Effects) SeenCause() (Cause, bool) {
	if cause, ok := e.Cause(Acts); ok {
		return cause, true
	}
	if i := slices.IndexFunc(e.Writes, Access.InSight); i >= 0 {
		return Cause{What: "writes to " + e.Writes[i].Place.String(), Via: e.WritesVia}, true
	}
	return Cause{}, false
}

// FearedCause returns an effect that the program may need, though that cannot be seen.
func (e *Effects) FearedCause() (Cause, bool) {
	if cause, ok := e.Cause(Unknown | Hides); ok {
		return cause, true
	}
	isLost := func(write Access) bool { return !write.InSight() }
	return Cause{What: "writes to memory of unknown origin"}, slices.ContainsFunc(e.Writes, isLost)
}

// Reason says why the code is needed or observes the world, completing "it ...".
func (e *Effects) Reason() Cause {
	if cause, ok := e.FearedCause(); ok {
		return cause
	}
	if cause, ok := e.SeenCause(); ok {
		return cause
	}
	if cause, ok := e.Cause(Raises | Observes); ok {
		return cause
	}
	return Cause{What: "takes a lock"}
}

// note adds flags, with the reason for them.
func (e *Effects) note(flags Flags, what string) {
	for _, flag := range explained {
		if _, known := e.Cause(flag); flags&flag != 0 && !known {
			e.Causes = append(slices.Clip(e.Causes), Cause{Flag: flag, What: what})
		}
	}
	e.Flags |= flags
}

// inherit adds the flags of other, with their causes. callee, if not nil, is the code that has them.
func (e *Effects) inherit(other *Effects, callee *callgraph.Callee) {
	for _, cause := range other.Causes {
		if _, known := e.Cause(cause.Flag); other.Flags&cause.Flag != 0 && !known {
			cause.Via = via(callee, cause.Via)
			e.Causes = append(slices.Clip(e.Causes), cause)
		}
	}
	e.Flags |= other.Flags
}

// via puts a callee ahead of a chain. A long chain loses its middle.
func via(callee *callgraph.Callee, chain []string) []string {
	if callee == nil {
		return chain
	}
	if len(chain) >= limits.CalleesInChain {
		return slices.Concat([]string{callee.FullName(), "..."}, chain[len(chain)-limits.CalleesInChain+2:])
	}
	return slices.Concat([]string{callee.FullName()}, chain)
}
