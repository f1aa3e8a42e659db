package safety

import (
	"go/types"
	"slices"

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
	// stable means that all are in sight, and that their text rests only on the value printed.
	stable bool
}

func (c *Checker) printersFor(way effect.Flags) *printers {
	if p := c.printers[way]; p != nil {
		return p
	}
	p := &printers{}
	c.printers[way] = p
	var basis effect.Basis
	for _, method := range c.effects.Printers() {
		if (stdlib.PrintedBy(method) == stdlib.AsText) != (way == effect.Formats) {
			continue
		}
		e := c.effects.Of(c.callGraph.Declared(method))
		if p.noisy == nil && e.Visible() {
			p.noisy = method
		}
		basis = basis.And(e.Basis(effect.Outer))
	}
	p.stable = c.importsOnlyKnown() && basis.Flags&(effect.Unknown|effect.Observes|effect.Forces|effect.OtherBuilds) == 0 &&
		!slices.ContainsFunc(basis.Places, c.MayChange)
	return p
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
		if flags&way != 0 && !c.printersFor(way).stable {
			return inputMayChange.Assumed("prints a value whose formatting methods are not in sight, and may read anything")
		}
	}
	return finding.Verdict{}
}
