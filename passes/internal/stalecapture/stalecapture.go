// Package stalecapture finds a thunk that reads something that is spoiled before its force:
//
//	ctx, cancel := context.WithTimeout(parent, time.Second)
//	defer cancel()                                            // the hazard
//	return sync.OnceValue(func() Keys { return fetch(ctx) }) // ctx is its reliance
//
// It collects the reliance of a thunk, which is all that its body needs to stay
// as it is. It then walks each path from the making of the thunk, moment by
// moment, to see if a hazard can come before the first force.
package stalecapture

import (
	_ "embed"
	"fmt"
	"go/types"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

// A Checker checks one package.
type Checker struct{ *checkkit.Package }

const (
	wantsLatest    finding.Rule = "wants-latest"
	nothingSpoiled finding.Rule = "nothing-spoiled"
)

// Check finds a thunk that reads something that changes between its creation and its force.
func (c *Checker) Check(t checkkit.Thunk) (*refactor.Proposal, error) {
	switch {
	case t.Prim == thunkapi.OnceFunc:
		return nil, wantsLatest.Because("a OnceFunc, such as a clean-up, is meant to see the latest state")
	case c.IR.IsInitializer(t.Parent()):
		return nil, wantsLatest.Because("a thunk in a package variable is meant to wait for the program's set-up")
	}
	return c.staleFinding(t.Call, c.relianceOfBody(t))
}

// CheckArgument is Check for a thunk that a function of another package makes over its arguments.
func (c *Checker) CheckArgument(call checkkit.Call) (*refactor.Proposal, error) {
	if !c.CallsImported(call.Call) || ir.PrimOf(call.Common()) != thunkapi.None || len(ir.Users(call.Call)) == 0 {
		return nil, checkkit.ErrNoThunk
	}
	var r reliance
	for i, arg := range call.Common().Args {
		isCode := ir.IsFunc(arg.Type()) || thunkapi.IsThunk(arg.Type())
		if isCode || !c.Effects.IsMutable(arg.Type()) || !c.Demand.Delays(call.Call, i) {
			continue
		}
		origins := c.origins(arg, call.Call)
		r.used = r.used.with(origins...)
		if _, isSlice := ir.Underlying(arg.Type()).(*types.Slice); isSlice {
			r.reads = append(r.reads, c.Effects.Behind(arg.Type())...)
			r.memory, r.whole = r.memory.with(origins...), r.whole.with(origins...)
		}
	}
	if len(r.used) == 0 {
		return nil, checkkit.ErrNoThunk
	}
	return c.staleFinding(call, r)
}

func (c *Checker) staleFinding(call checkkit.Call, r reliance) (*refactor.Proposal, error) {
	if len(r.reads) == 0 && len(r.used) == 0 {
		return nil, nothingSpoiled.Because("its body reads nothing that can change")
	}
	h := c.findHazard(call.Call, r, holders{direct: refSet{{Root: call.Call}}}, 0)
	if h == nil {
		return nil, nothingSpoiled.Because("nothing that its body reads is seen to change before a force")
	}
	f := call.Finding(settings.StaleCapture, fmt.Sprintf("this thunk %s at %s before it is forced; %s", h.what, c.IR.Where(h.pos), h.advice))
	f.Flow = []analysis.RelatedInformation{finding.Step(h.pos, "%s here", h.verb), finding.Step(h.later, "%s", h.laterText)}
	return f, nil
}
