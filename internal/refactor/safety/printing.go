package safety

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file judges code that prints a value whose type is out of sight:
//
//	func show(v any) string { return fmt.Sprint(v) }
//
// Any formatting method may run then. By the contract, it has no needed effect
// unless one can be seen. It may still read anything, and take locks.

// printers is what the formatting methods that may run for one way of printing do.
type printers struct {
	noisy *types.Func // one with an effect in sight
	basis effect.Basis
}

func (c *Checker) printersFor(way effect.Flags) *printers {
	if p := c.printers[way]; p != nil {
		return p
	}
	p := &printers{}
	c.printers[way] = p
	for _, method := range c.effects.Printers() {
		if (stdlib.PrintedBy(method) == stdlib.AsData) != (way == effect.Encodes) {
			continue
		}
		e := c.effects.Of(c.callGraph.Declared(method))
		if p.noisy == nil && e.IsNoisy() {
			p.noisy = method
		}
		p.basis = p.basis.And(e.Basis(effect.Outer))
		if e.Calls != 0 { // its receiver is a function
			p.basis.Flags |= effect.Unknown
		}
	}
	return p
}

// printsStably reports whether all the methods are in sight, and their text rests only on the value printed.
func (c *Checker) printsStably(way effect.Flags) bool {
	basis := c.printersFor(way).basis
	return c.importsOnlyKnown() && basis.Flags&(effect.Unknown|effect.Observes|effect.Forces|effect.OtherBuilds) == 0 &&
		!slices.ContainsFunc(basis.Places, c.MayChange)
}

// importsOnlyKnown reports whether a value in an interface can only be of a type in view, or of the standard library.
func (c *Checker) importsOnlyKnown() bool {
	isKnown := func(pkg *types.Package) bool {
		return c.pkg.Holds(pkg) || stdlib.IsStd(pkg.Path()) || pkg.Path() == thunkapi.LazyPath
	}
	return c.pkg.Closed() && !c.pkg.HasUnseenFiles() &&
		ir.All(c.pkg.Members(), func(member *types.Package) bool { return ir.All(member.Imports(), isKnown) })
}

// noise says why printing in the ways of the given flags may have an effect, completing "it ...", or returns "".
func (c *Checker) noise(flags effect.Flags) string {
	for _, way := range []effect.Flags{effect.Formats, effect.Encodes} {
		if flags&way == 0 {
			continue
		}
		if method := c.printersFor(way).noisy; method != nil {
			return "may call " + c.callGraph.Declared(method).FullName() + ", which has an effect"
		}
		if c.index().flags&effect.HidesNoise != 0 {
			return "may print a value of another package whose formatting method has an effect"
		}
	}
	return ""
}

// printsTheSame says whether printing in the ways of the given flags rests on nothing but the values. The text completes "it ...".
func (c *Checker) printsTheSame(flags effect.Flags) finding.Verdict {
	for _, way := range []effect.Flags{effect.Formats, effect.Encodes} {
		if flags&way != 0 && !c.printsStably(way) {
			return inputMayChange.Assumed("prints a value whose formatting methods are not in sight, and may read anything")
		}
	}
	return finding.Verdict{}
}

// printsQuietly refuses to drop printing that may well reach a method with an effect: one of
// a type that a whole program in view puts in an interface. The text completes "it ...".
func (c *Checker) printsQuietly(flags effect.Flags) finding.Verdict {
	for _, way := range []effect.Flags{effect.Formats, effect.Encodes} {
		if flags&way == 0 {
			continue
		}
		if method := c.printersFor(way).noisy; method != nil && c.pkg.Closed() && c.isBoxed(method) {
			return neededEffect.Seen("%s", c.noise(way))
		}
	}
	return finding.Verdict{}
}

// isBoxed reports whether the package puts a value that has the method in an interface.
func (c *Checker) isBoxed(method *types.Func) bool {
	return slices.ContainsFunc(c.pkg.Boxes(), func(box *ssa.MakeInterface) bool {
		return ir.Method(box.X.Type(), method.Pkg(), method.Name()) == method
	})
}

// quietInProgram says whether the instructions print no value whose formatting
// method has an effect that only the whole program shows. The text completes "it ...".
func (c *Checker) quietInProgram(instrs []ssa.Instruction) finding.Verdict {
	var flags effect.Flags
	for _, instr := range instrs {
		flags |= c.Of(instr).Flags
	}
	if flags&effect.Prints != 0 && c.Wider != nil && c.Wider() != nil {
		if noise := c.Wider().noise(flags); noise != "" {
			return unknownEffect.Assumed("%s", noise)
		}
	}
	return finding.Verdict{}
}
