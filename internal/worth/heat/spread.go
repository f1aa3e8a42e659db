package heat

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// This file carries heat from the entries to all functions.

// A link is a way by which an instruction makes a function run.
type link struct {
	site ssa.Instruction
	to   *ssa.Function
	// repeats, if set, is the heat of a link that runs the function for each item, as a loop would.
	repeats *Heat
	// later means that unseen code keeps the function, and may run it at any time.
	later bool
	// once means that the function is the body of a package-level sync.Once.
	once bool
}

// An arrival is a way to a function that has yet to be followed further.
type arrival struct {
	fn   *ssa.Function
	heat Heat
}

// spread goes breadth first, so that each cause is the nearest one.
func (e *Estimator) spread() {
	e.ways = map[*ssa.Function]*[levels]*Heat{}
	links := map[*ssa.Function][]link{}
	var queue []arrival
	for _, fn := range e.pkg.IR.Funcs {
		in, isEntry := e.linksTo(fn)
		for _, l := range in {
			links[l.site.Parent()] = append(links[l.site.Parent()], l)
		}
		if h, ok := e.entry(fn, isEntry); ok {
			queue = append(queue, arrival{fn, h})
		}
	}
	e.follow(queue, links)
	for _, fn := range e.pkg.IR.Funcs {
		if e.ways[fn] == nil { // only its own cycle calls it
			e.follow([]arrival{{fn, unseenCallers(fn)}}, links)
		}
	}
}

func (e *Estimator) follow(queue []arrival, links map[*ssa.Function][]link) {
	for ; len(queue) > 0; queue = queue[1:] {
		fn, h := queue[0].fn, queue[0].heat
		if h.Level != InTests && e.isTest(fn) {
			h = inTests(fn)
		}
		if h.Level > Once && isCommand(fn) { // though a loop may have made it
			h = command(fn)
		}
		if e.ways[fn] == nil {
			e.ways[fn] = new([levels]*Heat)
		}
		if known := e.ways[fn][h.Level]; known != nil && !h.outranks(*known) {
			continue
		}
		e.ways[fn][h.Level] = &h
		for _, l := range links[fn] {
			queue = append(queue, arrival{l.to, e.across(l, h)})
		}
	}
}

// across returns the heat that a link passes on, from a function that has the given one.
func (e *Estimator) across(l link, h Heat) Heat {
	h = e.placeOf(l.site.Block()).apply(h)
	switch {
	case l.once && h.Level > Once:
		return Heat{Level: Once, Cause: "a package-level sync.Once leads to it", Pos: l.site.Pos()}
	case l.repeats != nil:
		return overItems(h, *l.repeats)
	case l.later && (h.Level == AtInit || h.Level == Once):
		return unseenCallers(l.to)
	}
	return h
}

// linksTo returns the links to fn, and reports whether it may also run by ways of which they tell nothing.
func (e *Estimator) linksTo(fn *ssa.Function) (links []link, isEntry bool) {
	calls := e.pkg.CallGraph
	for _, call := range calls.Callers(fn) {
		l := link{site: call, to: fn}
		if calls.Recurs(call.Parent(), fn) && !isRetry(call.Common()) {
			l.repeats = &Heat{Level: Hot, Each: "item", Cause: ir.FuncName(fn) + " is recursive", Pos: call.Pos()}
		}
		links = append(links, l)
	}
	if len(links) > 0 && !calls.Escapes(fn) {
		return links, false
	}
	handed, explained := 0, true
	for _, value := range e.pkg.IR.Values(fn) {
		for _, user := range e.usersOf(value) {
			if call, ok := user.(ssa.CallInstruction); ok && call.Common().Value == value {
				continue
			}
			l, tells := e.handOver(fn, user)
			if tells || fn.Parent() != nil { // a literal runs no less often than it is made
				links = append(links, l)
			}
			handed, explained = handed+1, explained && tells
		}
	}
	hasOtherCallers := fn.Signature.Recv() != nil || fn.Object() != nil && fn.Object().Exported() && !e.pkg.IR.IsMain()
	return links, handed == 0 || !explained || hasOtherCallers
}

// isRetry tells a recursive call that starts afresh from one that goes on to other data.
func isRetry(call *ssa.CallCommon) bool {
	isSame := func(arg ssa.Value) bool {
		_, isParam := arg.(*ssa.Parameter)
		return isParam || stdlib.IsContext(arg.Type())
	}
	return !ir.IsDynamic(call) && onlyFails(call.Signature()) && ir.All(ir.Args(call), isSame)
}

// usersOf looks through conversions to other function types.
func (e *Estimator) usersOf(v ssa.Value) (users []ssa.Instruction) {
	for _, user := range e.pkg.IR.Users(v) {
		if converted, ok := user.(*ssa.ChangeType); ok {
			users = append(users, e.usersOf(converted)...)
		} else {
			users = append(users, user)
		}
	}
	return users
}

// handOver returns the link by which user passes fn on, and reports whether that tells how often fn runs.
func (e *Estimator) handOver(fn *ssa.Function, user ssa.Instruction) (l link, tells bool) {
	l = link{site: user, to: fn}
	call, ok := user.(ssa.CallInstruction)
	if !ok {
		return l, false
	}
	if ir.IsLoopBody(fn) {
		l.repeats = &Heat{Level: Hot, Each: "item", Cause: "a loop in " + ir.FuncName(fn.Parent()) + " leads to it", Pos: fn.Pos()}
		return l, true
	}
	if ir.PrimOf(call.Common()).Delays() {
		_, l.once = ir.Base(call.Common().Args[0]).(*ssa.Global)
		return l, true
	}
	usage := e.usageBy(call.Common(), fn)
	switch isLibrary := ir.Described(call.Common()) != nil; {
	case usage.Confined && usage.Most != demand.Many:
		return l, true
	case usage.Confined || isLibrary && takesItems(fn):
		callee := "its receiver"
		if obj := ir.CalledObject(call.Common()); obj != nil {
			callee = obj.Name()
		}
		l.repeats = &Heat{Level: Hot, Each: "item", Cause: callee + " calls " + ir.FuncName(fn) + " many times", Pos: call.Pos()}
		return l, true
	}
	l.later = true
	return l, isTask(fn)
}

// usageBy returns how often a call runs the function fn that it is given.
func (e *Estimator) usageBy(call *ssa.CallCommon, fn *ssa.Function) demand.Usage {
	i := slices.IndexFunc(ir.Args(call), func(arg ssa.Value) bool {
		if converted, ok := arg.(*ssa.ChangeType); ok {
			arg = converted.X
		}
		return slices.Contains(e.pkg.IR.Values(fn), arg)
	})
	if i < 0 {
		return demand.Usage{}
	}
	return e.pkg.Demand.UsageOf(e.pkg.Demand.Likely(call), i)
}

// takesItems tells the callback of a search, a sort or a walk from one that is only waited for.
func takesItems(fn *ssa.Function) bool { return len(fn.Params) > 0 && fn.Signature.Results().Len() > 0 }

// isTask recognizes a literal that is given nothing and returns at most an error, as for
// errgroup.Go or time.AfterFunc. It is made for one job, so it runs about as often as it is made.
func isTask(fn *ssa.Function) bool {
	return fn.Parent() != nil && ir.All(fn.Params, isContext) && onlyFails(fn.Signature)
}

// onlyFails reports whether a function returns at most an error.
func onlyFails(sig *types.Signature) bool {
	return sig.Results().Len() == 0 || sig.Results().Len() == 1 && ir.IsError(sig.Results().At(0).Type())
}
