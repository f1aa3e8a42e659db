package suite

import (
	"errors"
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
	"github.com/lazyvet/lazyvet/passes/internal/eagerarg"
)

// This file keeps the reasons for silence, and tells what is known of a call.

// silence records why a check has dropped a candidate, if the user has asked.
func (r *runner) silence(check string, at ast.Node, err error) {
	if !r.Explains(at) {
		return
	}
	s := finding.Silence{Check: check, Pos: at.Pos(), End: at.End(), Reasons: []error{err}, Alone: true}
	if dropped, ok := errors.AsType[*checkkit.Dropped](err); ok {
		s.Reasons, s.Alone = dropped.Reasons, dropped.Alone
	}
	r.silences = append(r.silences, s)
}

// drop is silence for a candidate that has come as far as a finding.
func (r *runner) drop(f refactor.Proposal, err error) {
	if r.Settings.Explain == nil {
		return
	}
	if at, ok := r.IR.Find(f.Pos, f.End); ok {
		r.silence(f.Check, at.Node(), err)
	}
}

func (r *runner) giveWay(check string, at ast.Node, winner string) {
	if r.Explains(at) {
		r.silence(check, at, yieldsTo(winner))
	}
}

func yieldsTo(check string) error {
	return givesWay.Because("one expression gets one finding, and %s comes first here, even if that is off or ignored", check)
}

func (r *runner) account(expr *ast.CallExpr) (a finding.Account) {
	fn := r.IR.FuncAt(expr)
	if fn == nil {
		return finding.Account{Unchecked: unchecked.Because("its function was not analyzed")}
	}
	if a.Unchecked = r.unchecked(fn); r.IR.Skipped(fn) {
		return a
	}
	instr := callAt(fn, expr)
	if instr == nil {
		return finding.Account{Unchecked: r.whyNoCall(expr)}
	}
	a.Cost, a.Effects = r.describeCost(instr), describeEffects(r.Effects.Traced(instr))
	a.Heat = r.describeHeat(instr)
	switch call, plain := instr.(*ssa.Call); {
	case !plain:
		a.Unchecked = unchecked.Because("the call of a go or defer statement has no value")
	case !r.Paths.Paths(fn).Live(call.Block()):
		a.Unchecked = unchecked.Because("it cannot run, given the constants of this build")
	default:
		a.Uses = r.describeUses(call)
	}
	return a
}

func (r *runner) whyNoCall(expr *ast.CallExpr) error {
	if r.IR.Info.Types[expr.Fun].IsBuiltin() {
		return unchecked.Because("no check starts from this use of the builtin %s", ir.Describe(expr.Fun))
	}
	return unchecked.Because("it cannot be reached")
}

func callAt(fn *ssa.Function, expr *ast.CallExpr) ssa.CallInstruction {
	for instr := range ir.Instructions(fn) {
		if call, ok := instr.(ssa.CallInstruction); ok && call.Common().Pos() == expr.Lparen {
			return call
		}
	}
	return nil
}

func (r *runner) describeCost(instr ssa.CallInstruction) string {
	switch c := r.Costs.Call(instr.Common()); {
	case c.Cheap():
		return "cheap"
	case r.Demand.IsForce(instr.Common()) || ir.PrimOf(instr.Common()) == thunkapi.OnceDo:
		return "that of a force, whose thunk may have its value already"
	case c.Heavy():
		return fmt.Sprintf("costly and heavy (very roughly %d ns): it %s", c.Usual, c.Why)
	case c.Costly():
		return fmt.Sprintf("costly, but light (very roughly %d ns): it %s", c.Usual, c.Why)
	default:
		if part := r.Unpriced(instr); part != "" {
			return "middling, as far as it is known: " + part
		}
		return fmt.Sprintf("middling (very roughly %d ns)", c.Usual)
	}
}

func (r *runner) describeHeat(instr ssa.CallInstruction) []string {
	share, matters := r.Worth.Measured(instr)
	measured := fmt.Sprintf("it takes %.2f%% of the profile", 100*share)
	if matters {
		return []string{measured}
	}
	h := r.Worth.Heat(instr)
	line := "it runs " + h.When() + ", as " + h.Cause
	if h.Pos.IsValid() {
		line += " (" + r.IR.Where(h.Pos) + ")"
	}
	if r.Settings.Profile != nil {
		return []string{line, measured}
	}
	return []string{line}
}

func describeEffects(e *effect.Effects) (lines []string) {
	if !e.Needed() {
		lines = append(lines, "none that the program needs")
	}
	seen, isSeen := e.SeenCause()
	if isSeen {
		lines = append(lines, "seen: it "+seen.String())
	} else if e.Unbalanced() {
		lines = append(lines, "seen: it takes a lock and keeps it, or releases one")
	}
	if cause, ok := e.FearedCause(); ok {
		lines = append(lines, "unknown: it "+cause.String())
	}
	for _, flag := range []effect.Flags{effect.Observes, effect.Raises} {
		if cause, ok := e.Cause(flag); ok && cause.What != seen.What {
			lines = append(lines, "it "+cause.String())
		}
	}
	if e.Flags&effect.Prints != 0 {
		lines = append(lines, "it formats values, and so may call String methods and their like")
	}
	var read []string
	for _, access := range slices.Concat(e.Reads, e.Memo) {
		if place := access.Place.String(); !slices.Contains(read, place) {
			read = append(read, place)
		}
	}
	if len(read) > 0 {
		lines = append(lines, "it reads "+strings.Join(read, ", "))
	}
	if e.Flags&(effect.Panics|effect.Raises|effect.Unknown) == effect.Panics {
		lines = append(lines, "it may panic at run time")
	}
	return lines
}

func (r *runner) describeUses(call *ssa.Call) (lines []string) {
	uses := r.Demand.Uses(call, demand.Lazily)
	if written, ok := r.CallOf(call); ok && uses.Skip == nil { // some callees skip it in a way that no path shows
		w := checkkit.Work{Call: written, Cost: r.Costs.Call(call.Common())}
		if lines = eagerarg.New(r.Package).Ignorers(w); lines != nil {
			return lines
		}
	}
	for _, use := range uses.List {
		line := r.DescribeUse(call, use)
		if use.Lazy != nil {
			line = "only " + checkkit.LazyPlace(use.Lazy)
		} else if use.Need.Skipped && use.Need.Reason == demand.Unclear {
			line += ", which does not always need it"
		} else if use.Need.Level != loggers.NoLevel && !r.Worth.Disabled(use.Need) {
			line += ", which logs it at a level that is enabled"
		} else if use.Need.Skipped {
			when, _ := checkkit.DescribeNeed(use.Need)
			line += ", which " + when
		}
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	switch {
	case len(lines) == 0:
		return []string{"nowhere: its result, if it has one, is not used"}
	case uses.Skip == nil && r.Paths.Paths(call.Parent()).Failing(call.Block()):
		return append(lines, "on every path, and all of them end in a failure")
	case uses.Skip == nil:
		return append(lines, "on every ordinary path")
	}
	_, path := r.PathEnd(uses.Skip)
	return append(lines, "not on every path: it may go unused on the one that "+path)
}
