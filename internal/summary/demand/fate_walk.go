package demand

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// A walk follows one value through all its carriers.
type walk struct {
	*Solver
	home    *ssa.Function
	isParam bool // the value is a parameter of home, whose results go to the caller
	derives bool // effect-free expressions in home pass the value on
	inBody  bool // the walk is inside a lazy position, where nothing is strict

	seen    map[carrier]bool
	fate    Fate
	reached bool              // inBody, and the value is used
	delays  []ssa.Instruction // where it turns lazy
	exits   []exit
}

// A carrier is an SSA value that holds a copy of the value, at the given path.
type carrier struct {
	value ssa.Value
	path  Path
}

type exit struct {
	resultPart
	at *ssa.Return
}

func (s *Solver) newWalk(home *ssa.Function) *walk {
	return &walk{Solver: s, home: home, seen: map[carrier]bool{}}
}

func (w *walk) strict() {
	if w.inBody {
		w.reached = true
	} else {
		w.fate.Strict = true
	}
}

func (w *walk) lazy(at ssa.Instruction, steps []Step) {
	w.reached = true
	w.delays = append(w.delays, at)
	if w.fate.Lazy == nil {
		w.fate.Lazy = steps
	}
}

func (w *walk) follow(v ssa.Value, path Path) {
	if w.fate.Strict || w.inBody && w.reached || w.seen[carrier{v, path}] {
		return
	}
	w.seen[carrier{v, path}] = true
	if strings.Count(string(path), "/") > limits.FatePathSteps || len(w.seen) > limits.FateCarriers {
		w.strict()
		return
	}
	for _, user := range w.Pkg.Users(v) {
		w.visit(v, path, user)
	}
}

// followResults follows all that v yields.
func (w *walk) followResults(v ssa.Value) {
	tuple, ok := v.Type().(*types.Tuple)
	if !ok {
		w.follow(v, "")
		return
	}
	for i := range tuple.Len() {
		w.follow(v, resultStep(i))
	}
}

// followResult follows a part of one result of a call.
func (w *walk) followResult(call *ssa.Call, part resultPart) {
	if _, several := call.Type().(*types.Tuple); several {
		part.path = resultStep(part.index) + part.path
	}
	w.follow(call, part.path)
}

// consume handles an instruction that looks at the value itself.
func (w *walk) consume(user ssa.Instruction) {
	result, isValue := user.(ssa.Value)
	if isValue && w.derives && user.Parent() == w.home && w.onlyComputes(user) {
		w.followResults(result)
	} else {
		w.strict()
	}
}

func (s *Solver) onlyComputes(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Call:
		return s.IsFree(instr) && len(ir.Users(instr)) > 0 // one whose result is dropped runs all the same
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Select, *ssa.Range:
		return false
	}
	return true
}

// into follows the result of a selection, which takes the step from off the
// path and puts the step onto there instead.
func (w *walk) into(user ssa.Instruction, path, from, onto Path) {
	if rest, ok := path.after(from); ok {
		w.follow(user.(ssa.Value), onto+rest)
	} else if _, covers := from.after(path); covers {
		w.consume(user)
	}
}

func (w *walk) visit(v ssa.Value, path Path, user ssa.Instruction) {
	switch u := user.(type) {
	case *ssa.Phi, *ssa.ChangeType, *ssa.ChangeInterface:
		w.follow(u.(ssa.Value), path)
	case *ssa.MakeInterface:
		w.box(u, path)
	case *ssa.Extract:
		w.into(u, path, resultStep(u.Index), "")
	case *ssa.Field:
		w.into(u, path, fieldStep(ir.Field(u)), "")
	case *ssa.FieldAddr:
		w.into(u, path, pointee+fieldStep(ir.Field(u)), pointee)
	case *ssa.Store:
		if u.Val == v {
			w.store(u, u.Addr, pointee+path)
		} else if path == "" {
			w.strict()
		}
	case *ssa.MapUpdate:
		if u.Value == v {
			w.store(u, u.Map, element+path)
		}
		if u.Key == v || u.Map == v && path == "" {
			w.strict()
		}
	case *ssa.Send:
		if u.X == v {
			w.store(u, u.Chan, element+path)
		} else if path == "" {
			w.strict()
		}
	case *ssa.MakeClosure:
		w.capture(u, v, path)
	case ssa.CallInstruction:
		w.call(u, v, path)
	case *ssa.Return:
		for i, result := range u.Results {
			if result == v {
				w.leave(u, resultPart{i, path})
			}
		}
	default:
		if path == "" {
			w.consume(user)
		} else {
			w.visitHolder(v, path, user)
		}
	}
}

// visitHolder handles the instructions that take apart something that holds the value.
func (w *walk) visitHolder(v ssa.Value, path Path, user ssa.Instruction) {
	elements := element
	if _, array := ir.Underlying(v.Type()).(*types.Pointer); array {
		elements = pointee + element
	}
	switch u := user.(type) {
	case *ssa.UnOp:
		if u.Op == token.MUL {
			w.into(u, path, pointee, "")
		} else {
			w.into(u, path, element, valueStep(u.CommaOk))
		}
	case *ssa.IndexAddr:
		w.into(u, path, elements, pointee)
	case *ssa.Index:
		w.into(u, path, element, "")
	case *ssa.Slice:
		w.into(u, path, elements, element)
	case *ssa.Lookup:
		if u.X == v {
			w.into(u, path, element, valueStep(u.CommaOk))
		} else {
			w.strict()
		}
	case *ssa.Range:
		w.follow(u, path)
	case *ssa.Next:
		w.into(u, path, element, resultStep(2)) // it yields ok, key and value
	case *ssa.TypeAssert:
		w.follow(u, valueStep(u.CommaOk)+path)
	case *ssa.BinOp:
		if path[0] == '.' { // only structs are compared by content
			w.strict()
		}
	default:
		w.strict()
	}
}

// valueStep leads to the value that an operation yields, which may have the form "value, ok".
func valueStep(commaOk bool) Path {
	if commaOk {
		return resultStep(0)
	}
	return ""
}

// leave follows the value out of a function.
func (w *walk) leave(ret *ssa.Return, part resultPart) {
	fn := ret.Parent()
	switch {
	case w.inBody:
		w.reached = true
	case fn == w.home && w.isParam:
		w.exits = append(w.exits, exit{part, ret})
	case fn == w.home && part.path == "" || w.CallGraph.Escapes(fn):
		// A helper that returns the value gets no finding.
		w.strict()
	default:
		for _, caller := range w.CallGraph.Callers(fn) {
			switch call := caller.Value(); {
			case call == nil:
			case !w.isParam && w.isLazyAsAWhole(call):
				w.strict() // the finding stands at that call
			default:
				w.followResult(call, part)
			}
		}
	}
}

// store follows the value into the memory that holder points to, at the given path.
func (w *walk) store(at ssa.Instruction, holder ssa.Value, path Path) {
	rest, _ := path.after(pointee)
	switch h := w.Pkg.Resolve(holder).(type) {
	case *ssa.Alloc:
		w.followVariable(at, h, path)
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		w.follow(h, path)
	case *ssa.FreeVar, *ssa.Phi:
		if cell := w.Pkg.CellOf(h); cell != nil {
			w.follow(cell.Allocs[0], path)
		} else {
			w.strict()
		}
	case *ssa.Global:
		if h.Object() == nil || w.Pkg.Open(h.Object()) {
			w.strict()
		} else if !w.seen[carrier{h, path}] {
			w.seen[carrier{h, path}] = true
			w.followGlobal(at, h, path)
		}
	case *ssa.FieldAddr:
		if steps := w.lazyField(ir.Field(h), rest); steps != nil && !w.runsLazily(at.Parent(), 0) {
			w.lazy(at, w.step(w.Pkg.Pos(at), "stored in the field "+ir.Field(h).Name(), steps...))
		} else {
			w.store(at, h.X, pointee+fieldStep(ir.Field(h))+rest)
		}
	case *ssa.IndexAddr:
		if _, array := ir.Underlying(h.X.Type()).(*types.Pointer); array {
			w.store(at, h.X, pointee+element+rest)
		} else {
			w.store(at, h.X, element+rest)
		}
	case *ssa.Slice:
		if _, array := ir.Underlying(h.X.Type()).(*types.Pointer); array {
			path = pointee + path
		}
		w.store(at, h.X, path)
	default:
		// An element of a slice or map that only a lazy field holds.
		field, _ := ir.Loaded(h).(*ssa.FieldAddr)
		if field == nil || w.lazyField(ir.Field(field), path) == nil {
			w.strict()
			return
		}
		w.store(at, field, pointee+path)
	}
}

// followVariable leaves out the reads that are over when a variable is assigned.
func (w *walk) followVariable(store ssa.Instruction, variable *ssa.Alloc, path Path) {
	cell := w.Pkg.CellOf(variable)
	whole, _ := store.(*ssa.Store)
	reassigns := len(cell.Stores) > 1 && slices.Contains(cell.Stores, whole)
	if !reassigns || cell.Escapes || store.Parent() != variable.Parent() {
		w.follow(variable, path)
		return
	}
	for _, user := range ir.Users(variable) {
		if !is[*ssa.UnOp](user) || w.Pkg.Graph(store.Parent()).Reaches(store, user) {
			w.visit(variable, path, user)
		}
	}
}

func (w *walk) followGlobal(store ssa.Instruction, global *ssa.Global, path Path) {
	if w.runsLazily(store.Parent(), 0) {
		w.strict()
	}
	for _, user := range w.Pkg.Users(global) {
		w.visitAnywhere(global, path, user)
	}
}

// visitAnywhere is like visit, for an instruction that may be in the body of a thunk.
func (w *walk) visitAnywhere(v ssa.Value, path Path, user ssa.Instruction) {
	if w.fate.Strict {
		return
	}
	steps := w.Delayed(user.Parent())
	if steps == nil {
		w.visit(v, path, user)
		return
	}
	body := w.newWalk(user.Parent())
	body.inBody = true
	if body.visit(v, path, user); body.reached {
		w.lazy(user, steps)
	}
}

func (w *walk) capture(closure *ssa.MakeClosure, v ssa.Value, path Path) {
	fn := closure.Fn.(*ssa.Function)
	steps := w.Delayed(fn)
	for i, binding := range closure.Bindings {
		switch {
		case binding != v:
		case steps == nil:
			w.follow(fn.FreeVars[i], path)
		default:
			body := w.newWalk(fn)
			body.inBody = true
			if body.follow(fn.FreeVars[i], path); body.reached {
				w.lazy(closure, steps)
			}
		}
	}
}

func (w *walk) box(box *ssa.MakeInterface, path Path) {
	if steps := w.lazyFormatter(box, path); steps != nil {
		w.lazy(box, steps)
	} else {
		w.follow(box, path)
	}
}

func (w *walk) call(instr ssa.CallInstruction, v ssa.Value, path Path) {
	common := instr.Common()
	call, plain := instr.(*ssa.Call)
	switch name := ir.Builtin(common); {
	case !plain || common.Value == v && (!common.IsInvoke() || path == ""):
		w.consume(instr)
	case name == "append" && path != "":
		w.follow(call, path)
	case (name == "len" || name == "cap" || name == "close") && path != "": // these do not look at the elements
	case name == "delete" && common.Args[0] == v && path != "":
	case name != "":
		w.consume(call)
	default:
		for i, arg := range ir.Args(common) {
			if arg == v {
				w.argument(call, i, path)
			}
		}
	}
}

func (w *walk) argument(call *ssa.Call, i int, path Path) {
	if ir.IsDynamic(call.Common()) && w.leaveToCallers(call.Call.Value, i, path) {
		return
	}
	fate := w.fateOfArgument(call, i, path)
	for _, callback := range fate.callbacks {
		if fn := ir.Args(call.Common())[callback.Func]; !w.leaveToCallers(fn, callback.Arg, callback.Path) {
			fate = w.through(call, fate, fn, callback)
		}
	}
	if fate.Strict {
		w.consume(call)
		return
	}
	if fate.Lazy != nil {
		w.lazy(call, fate.Lazy)
	}
	for _, part := range fate.returns {
		w.followResult(call, part)
	}
}

// leaveToCallers reports whether fn is a parameter of home, so that each of its
// callers knows better what the value is passed to.
func (w *walk) leaveToCallers(fn ssa.Value, arg int, path Path) bool {
	param, ok := w.Pkg.Resolve(fn).(*ssa.Parameter)
	if !ok || !w.isParam || param.Parent() != w.home {
		return false
	}
	callback := Callback{slices.Index(w.home.Params, param), arg, path}
	if !slices.Contains(w.fate.callbacks, callback) {
		w.fate.callbacks = append(w.fate.callbacks, callback)
	}
	return true
}

// through adds to fate what the function that is passed as a callback does.
func (w *walk) through(call *ssa.Call, fate Fate, fn ssa.Value, callback Callback) Fate {
	targets := w.CallGraph.Runs(w.CallGraph.Sources(fn))
	inner := w.fateInAll(targets, callback.Arg, callback.Path)
	// Where the callback's own results go has not been followed.
	fate.Strict = fate.Strict || inner.Strict || inner.returns != nil || inner.callbacks != nil
	if !fate.Strict && fate.Lazy == nil && inner.Lazy != nil {
		fate.Lazy = w.step(call.Pos(), "passed on to "+targets.Callees[0].Name(), inner.Lazy...)
	}
	return fate
}
