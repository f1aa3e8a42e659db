package effect

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// PureDirective, in a function's doc comment, vouches that it has no needed effect.
const PureDirective = "//lazyvet:pure"

// A Solver infers the effects of a package's functions.
type Solver struct {
	// Exits, if set, reports whether a call never returns.
	Exits func(*ssa.CallCommon) bool

	pkg             *ir.Package
	callGraph       *callgraph.Graph
	imported        func(callgraph.Callee) *Effects
	table           *fixpoint.Table[*ssa.Function, *Effects]
	externals       map[callgraph.Callee]*Effects
	frames          map[*ssa.Function]*Frame
	places          *places
	constants       *constants
	wrappers        map[*types.Func]*Effects
	dying           map[*ssa.BasicBlock]bool // see dies
	fills           map[ssa.Instruction]bool // see fillsCache
	printed         map[printedType]*printedParts
	printers, noisy []*types.Func // nil until they are listed
}

// NewSolver returns a solver that asks imported about functions of other
// packages. It answers nil for one that is unknown.
func NewSolver(calls *callgraph.Graph, imported func(callgraph.Callee) *Effects) *Solver {
	s := &Solver{
		pkg: calls.Package(), callGraph: calls, imported: imported, places: newPlaces(),
		externals: map[callgraph.Callee]*Effects{}, frames: map[*ssa.Function]*Frame{},
		wrappers: map[*types.Func]*Effects{}, dying: map[*ssa.BasicBlock]bool{}, fills: map[ssa.Instruction]bool{}, printed: map[printedType]*printedParts{},
	}
	s.table = fixpoint.Solve(s.pkg, fixpoint.Itself, fixpoint.Equations[*ssa.Function, *Effects]{
		Start: func(*ssa.Function) *Effects { return new(Effects) },
		Eval:  s.infer,
		Equal: equal,
		GiveUp: func(fn *ssa.Function) *Effects {
			return UnknownEffects("calls " + ir.FuncName(fn) + ", which is too involved to analyze")
		},
	})
	return s
}

// Of returns the effects of a callee. The caller must not change them.
func (s *Solver) Of(callee callgraph.Callee) *Effects {
	if callee.Memo {
		callee.Memo = false
		return s.Of(callee).memoized()
	}
	if callee.Func != nil {
		return s.table.Get(callee.Func)
	}
	e := s.externals[callee]
	if e == nil {
		if e = fromLibrary(callee); e == nil {
			e = s.imported(callee)
		}
		if e == nil {
			e = unlisted(callee)
		}
		if fn, ok := callee.Object.(*types.Func); ok && callee.Result == 0 {
			e = e.withMarksOf(fn)
		}
		s.externals[callee] = e
	}
	return e
}

// withMarksOf returns e with the flags that the marks of a library function stand for.
func (e *Effects) withMarksOf(fn *types.Func) *Effects {
	marked := *e
	if fn.Pkg() == nil || stdlib.IsStd(fn.Pkg().Path()) || ir.IsAbstract(fn) && isRead(fn) {
		marked.Nearness = limits.CallsToSeenEffect + 1 // a row is a part of its caller
	}
	for mark, flag := range map[stdlib.Mark]Flags{stdlib.Clock: Times, stdlib.Signals: Signals, stdlib.Digests: Digests} {
		if stdlib.Has(fn, mark) {
			marked.Flags |= flag
		}
	}
	if e.Flags&(Observes|Locks|Unlocks) == Observes && !stdlib.Has(fn, stdlib.Synchronizes) || marked.Flags&Times != 0 {
		marked.Flags |= Senses
	}
	return &marked
}

// ForImporters returns the flags of an exported function that only its importers need to be told.
func (s *Solver) ForImporters(fn *ssa.Function) (flags Flags) {
	if s.pkg.VariesByBuild(fn.Object()) {
		flags |= OtherBuilds
	}
	if s.hidesNoise(fn) {
		flags |= HidesNoise
	}
	return flags
}

// Frame returns the effects of the instructions of fn, with the functions and
// thunks that it is given resolved from its callers.
func (s *Solver) Frame(fn *ssa.Function) *Frame {
	f := s.frames[fn]
	if f == nil {
		f = newFrame(s, fn, false)
		s.frames[fn] = f
	}
	return f
}

// Call returns the effects of a call instruction. Unlike [Frame.Of], it does
// not say which memory they concern, and is much cheaper for a plain call.
func (s *Solver) Call(instr ssa.CallInstruction) *Effects {
	if callee, ok := s.soleCallee(instr); ok {
		return s.likely(s.Of(callee))
	}
	return s.Frame(instr.Parent()).Of(instr)
}

// Traced is like Call, with chains of callees that start at the call.
func (s *Solver) Traced(instr ssa.CallInstruction) *Effects {
	callee, ok := s.soleCallee(instr)
	if !ok {
		return s.Call(instr)
	}
	e := s.likely(s.Of(callee))
	traced := *e
	traced.Causes, traced.WritesVia = nil, via(&callee, traced.WritesVia)
	traced.inherit(e, &callee)
	return &traced
}

// soleCallee returns the one callee of a call, if its own effects can stand for those of the call.
func (s *Solver) soleCallee(instr ssa.CallInstruction) (callgraph.Callee, bool) {
	_, spawns := instr.(*ssa.Go)
	targets := s.callGraph.Targets(instr.Common())
	if spawns || ir.PrimOf(instr.Common()) != thunkapi.None || len(targets.Callees) != 1 || targets.Unknown {
		return callgraph.Callee{}, false
	}
	callee := targets.Callees[0]
	e, lib := s.Of(callee), callee.Library()
	callsBack := e.Calls|e.Printed != 0 || lib != nil && lib.CallsBack()
	isPlain := !callsBack && !stdlib.Has(ir.StaticObject(instr.Common()), stdlib.Shuffles) &&
		(callee.Func == nil || !s.pkg.VariesByBuild(callee.Func.Object()))
	return callee, isPlain || e.Flags&(Unknown|Acts) != 0
}

func (s *Solver) infer(fn *ssa.Function) *Effects {
	f := newFrame(s, fn, true)
	sum := new(Effects)
	for instr := range ir.Instructions(fn) {
		f.addToSummary(sum, instr)
		if ret, ok := instr.(*ssa.Return); ok {
			f.addResults(sum, ret)
		}
	}
	f.addKeeps(sum)
	if sum.Flags&(Locks|Unlocks) != 0 {
		f.balanceLocks(sum)
	}
	if f.keepsSnapshot {
		for _, read := range sum.Reads {
			sum.Memo = addAccess(sum.Memo, read)
		}
	}
	if sum.Flags &^= Puns; s.PunsIn(fn) {
		sum.Flags |= Puns
	}
	if s.loops(fn) {
		sum.Flags |= Loops
	}
	if vouched(fn) {
		sum.Flags &= Panics | Loops
		sum.Writes, sum.Memo, sum.Calls, sum.Printed, sum.Causes, sum.WritesVia = nil, nil, 0, 0, nil, nil
		sum.Reads = readsOfArguments(len(fn.Params))
	}
	return sum
}

func (s *Solver) loops(fn *ssa.Function) bool {
	graph := s.pkg.Graph(fn)
	if slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return graph.Loop(b) != nil }) {
		return true
	}
	for call := range ir.Calls(fn) {
		for _, callee := range s.callGraph.Targets(call.Common()).Callees {
			if callee.Func != nil && s.callGraph.Recurs(fn, callee.Func) {
				return true
			}
		}
	}
	return false
}

func vouched(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	return ok && decl.Doc != nil && slices.ContainsFunc(decl.Doc.List, func(c *ast.Comment) bool {
		return c.Text == PureDirective || strings.HasPrefix(c.Text, PureDirective+" ")
	})
}

// Behind returns the places that can be reached through a value of type t.
func (s *Solver) Behind(t types.Type) []Place { return s.places.behind(t) }

// HasPointers reports whether memory that can change is reached through a value of type t.
func (s *Solver) HasPointers(t types.Type) bool { return s.places.hasPointers(t) }

// IsMutable is like HasPointers, but looks into a tuple, and takes an error never to change.
func (s *Solver) IsMutable(t types.Type) bool {
	if tuple, ok := t.(*types.Tuple); ok {
		isMutable := func(v *types.Var) bool { return s.IsMutable(v.Type()) }
		return slices.ContainsFunc(slices.Collect(tuple.Variables()), isMutable)
	}
	return !ir.IsError(t) && s.HasPointers(t)
}

// HasIdentity reports whether a value of type t can be told from an equal copy: by a change
// to what it points to, or by comparing a pointer, even one to something that never changes.
func (s *Solver) HasIdentity(t types.Type) bool {
	var parts iter.Seq[*types.Var]
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return true
	case *types.Array:
		return s.IsMutable(t) || s.HasIdentity(u.Elem())
	case *types.Tuple:
		parts = u.Variables()
	case *types.Struct:
		if stdlib.TypeHas(t, stdlib.Immutable) {
			return false
		}
		parts = u.Fields()
	default:
		return s.IsMutable(t)
	}
	return s.IsMutable(t) || slices.ContainsFunc(slices.Collect(parts), func(part *types.Var) bool { return s.HasIdentity(part.Type()) })
}

// Parts yields the places that a pointer, a slice or a map of type t leads to directly, however many they are.
func (s *Solver) Parts(t types.Type) iter.Seq[Place] {
	return func(yield func(Place) bool) {
		switch u := ir.Underlying(t).(type) {
		case *types.Pointer:
			s.places.parts(Place{Kind: Pointee}, u.Elem(), yield)
		case *types.Slice:
			s.places.parts(Place{Kind: Element}, u.Elem(), yield)
		case *types.Map:
			yield(s.places.entry(u))
		}
	}
}
