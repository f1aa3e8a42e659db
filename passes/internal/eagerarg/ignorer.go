package eagerarg

import (
	"cmp"
	"fmt"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/worth"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// An ignorer is a call that usually ignores a value that it is given.
type ignorer struct {
	call *ssa.Call
	// param is the parameter that need speaks of. If the value came by way of
	// the receiver, as in With(value).Debug(msg), it is another.
	param int
	need  demand.Need
}

const (
	deferredArgument     finding.Rule = "deferred-argument"
	neededHere           finding.Rule = "needed-here"
	calleeNeedsIt        finding.Rule = "callee-needs-it"
	unknownCallee        finding.Rule = "unknown-callee"
	strictImplementation finding.Rule = "strict-implementation"
)

// ignorers returns a call for each use of the work, or the reason why one of the uses needs it.
func (c *Checker) ignorers(w checkkit.Work, uses []demand.Use) ([]ignorer, error) {
	if choice, ok := c.laterChoice(w); ok {
		return []ignorer{choice}, worth.MoreThanWording(w.Call.Call, w.Cost)
	}
	if len(uses) == 0 {
		return nil, checkkit.ErrUnused
	}
	if givesLevel(w.Call.Call) {
		return nil, neededHere.Because("it gives the message its level")
	}
	var ignorers []ignorer
	for _, use := range uses {
		found, err := c.ignorerOf(w, use)
		if err != nil {
			return nil, cmp.Or(c.passesThrough(w), err)
		}
		ignorers = append(ignorers, found)
	}
	return ignorers, nil
}

// ignorerOf returns the call that usually ignores a use.
func (c *Checker) ignorerOf(w checkkit.Work, use demand.Use) (ignorer, error) {
	call, ok := use.Instr.(*ssa.Call)
	if _, isCall := use.Instr.(ssa.CallInstruction); isCall && !ok {
		return ignorer{}, deferredArgument.Because("it is an argument of a defer or go statement, so it belongs to this moment")
	}
	if !ok || len(ir.Args(call.Common())) == 0 {
		return ignorer{}, neededHere.Because("its value is %s, where no callee can skip it", c.DescribeUse(w.Call.Call, use))
	}
	var seldom error
	if use.Need.Skipped {
		var odds worth.Odds
		if odds, seldom = c.Worth.SkipOdds(call, use.Need); odds == worth.Usually || odds == worth.IfHeavy && w.Cost.Heavy() {
			return ignorer{call: call, param: use.Param, need: use.Need}, nil
		}
	}
	// Nothing tells how often such a facility is off, so it takes more work to matter.
	if use.Need.IsOptional() && w.Cost.Heavy() {
		use.Need.Reason = demand.Switched
		return ignorer{call: call, param: use.Param, need: use.Need}, nil
	}
	if ig, ok := c.disabledMessage(call, use.Operand); ok {
		return ig, nil
	}
	if seldom != nil {
		return ignorer{}, fmt.Errorf("%s %w", c.CalleeName(call.Common()), seldom)
	}
	return ignorer{}, c.whyNeeded(call, use, c.DescribeUse(w.Call.Call, use))
}

// givesLevel recognizes the call that starts a message, as in level.Debug(log).Log(...) or log.WithLevel(l).Str(k, v).Msg(...).
func givesLevel(call *ssa.Call) bool {
	fn := ir.CalledObject(call.Common())
	if fn == nil || !slices.ContainsFunc(ir.Users(call), func(user ssa.Instruction) bool { return isMethodOf(user, call) }) {
		return false
	}
	namesLevel := names.IsOneWord(fn.Name()) && names.LevelOf(fn.Name()) != loggers.NoLevel
	return namesLevel || names.DerivesLogger(fn.Name()) && names.IsThreshold(fn.Name())
}

func isMethodOf(instr ssa.Instruction, receiver ssa.Value) bool {
	call, ok := instr.(*ssa.Call)
	return ok && call.Call.Signature().Recv() != nil && ir.Args(call.Common())[0] == receiver
}

// passesThrough explains a value that goes to a function which only computes, and skips it for
// no clear reason. The search for ignorers looks through such a call, at what becomes of its result.
func (c *Checker) passesThrough(w checkkit.Work) error {
	if !c.Explains(w.Expr) {
		return nil
	}
	for _, use := range c.Demand.Uses(w.Call.Call, demand.Lazily).List {
		if call, ok := use.Instr.(*ssa.Call); ok && use.Need.Skipped && use.Need.Reason == demand.Unclear {
			_, seldom := c.Worth.SkipOdds(call, use.Need)
			return fmt.Errorf("%s %w", c.CalleeName(call.Common()), seldom)
		}
	}
	return nil
}

// Ignorers describes the calls that usually ignore the value of w, if all its uses are such.
func (c *Checker) Ignorers(w checkkit.Work) (list []string) {
	ignorers, _ := c.ignorers(w, c.Demand.Uses(w.Call.Call, demand.Plain).List)
	for _, ig := range ignorers {
		when, _ := checkkit.DescribeNeed(ig.need)
		list = append(list, fmt.Sprintf("only by %s at %s, which %s", c.CalleeName(ig.call.Common()), c.IR.Where(ig.call.Pos()), when))
	}
	return list
}

// whyNeeded says why a call counts as needing an argument.
func (c *Checker) whyNeeded(call *ssa.Call, use demand.Use, passed string) error {
	param := max(slices.Index(ir.Args(call.Common()), use.Operand), 0)
	if c.Demand.NeedIn(call.Common(), param).Skipped && !c.Demand.NeedAt(call, param).Skipped {
		return guarded.Because("its value is %s, where a test ahead, or another argument, shows that it is needed", passed)
	}
	if call.Call.StaticCallee() != nil || ir.Builtin(call.Common()) != "" {
		return calleeNeedsIt.Because("its value is %s, which is not seen to skip it on any ordinary path", passed)
	}
	if strict := c.strictCallee(call, param); strict != "" {
		return strictImplementation.Because(
			"its value is %s, and of the functions that this may run, %s is not seen to skip it", passed, strict)
	}
	return unknownCallee.Because("its value is %s, whose code is out of sight; if that logs, declare it with -logger", passed)
}

// strictCallee names the first likely callee of a dynamic call that needs a parameter, or returns "".
func (c *Checker) strictCallee(call *ssa.Call, param int) string {
	for _, callee := range c.Demand.Likely(call.Common()).Callees {
		if callee.Func != nil && !c.Demand.NeedOf(callee, param).Skipped {
			return "the one at " + c.IR.Where(callee.Func.Pos())
		}
		if callee.Func == nil && c.Demand.Imported(callee) != nil { // it stands for those of its own package
			return "one in package " + callee.Object.Pkg().Name()
		}
	}
	return ""
}

// disabledMessage recognizes a logger that is made for one message, and lives and dies with it:
//
//	log.With("state", dump(s)).Debug("step")
func (c *Checker) disabledMessage(call *ssa.Call, operand ssa.Value) (ignorer, bool) {
	last, isReceiver := call, ir.Args(call.Common())[0] == operand
	for next := nextInChain(last); next != nil && c.Demand.DerivesLogger(last); next = nextInChain(last) {
		last, isReceiver = next, true
	}
	if !isReceiver || len(ir.Users(last)) > 0 || last.Call.Signature().Recv() == nil {
		return ignorer{}, false
	}
	for i := 1; i < len(ir.Args(last.Common())); i++ {
		if need := c.Demand.NeedAt(last, i); c.Worth.Disabled(need) {
			return ignorer{call: last, param: i, need: need}, true
		}
	}
	return ignorer{}, false
}

// nextInChain returns the method call that is the only use of a call's result, or nil.
func nextInChain(call *ssa.Call) *ssa.Call {
	if users := ir.Users(call); len(users) == 1 && isMethodOf(users[0], call) {
		return users[0].(*ssa.Call)
	}
	return nil
}

// laterChoice recognizes work that is an argument of cmp.Or, or its like, other than the first.
func (c *Checker) laterChoice(w checkkit.Work) (ignorer, bool) {
	whole := c.Whole(w.Call, func(call *ssa.Call) bool { return !takesSeveral(call) })
	outer, ok := whole.Parent().Node().(*ast.CallExpr)
	if !ok || slices.Index(outer.Args, whole.Node().(ast.Expr)) < 1 {
		return ignorer{}, false
	}
	for call := range ir.Calls(w.Parent()) {
		if call.Pos() == outer.Lparen && call.Call.Signature().Variadic() && len(call.Call.Args) == 1 {
			need := c.Demand.NeedAt(call, 0)
			return ignorer{call: call, need: need}, need.FirstOf
		}
	}
	return ignorer{}, false
}
