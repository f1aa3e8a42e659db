package demand

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// A Fate says which positions a value reaches, in whatever order: Chang's D and S.
type Fate struct {
	// Strict means that it reaches a strict position, or goes out of sight.
	Strict bool
	// Lazy is the way to a lazy position, if it reaches one.
	Lazy []Step
	// returns tells where a parameter is in the function's results.
	returns []resultPart
	// callbacks lists the function parameters that a parameter is passed on to.
	callbacks []Callback
}

// A Callback says that a value goes to whichever function the caller passes.
type Callback struct {
	Func int  // the parameter that is called
	Arg  int  // the argument of that call
	Path Path // to the value in it
}

// OnlyLazy reports whether the value reaches a lazy position and no strict one.
func (f Fate) OnlyLazy() bool { return !f.Strict && f.Lazy != nil }

// A Step is one station on a value's way.
type Step struct {
	Text  string
	Where string
	pos   token.Pos // not part of a fact
}

// Pos returns the position of a step in the package being analyzed. It is
// not valid for a step in another package.
func (s Step) Pos() token.Pos { return s.pos }

func (s *Solver) step(pos token.Pos, text string, rest ...Step) []Step {
	if len(rest) >= limits.StepsInFlow {
		rest = rest[1:]
	}
	return append([]Step{{Text: text, Where: s.Pkg.Where(pos), pos: pos}}, rest...)
}

// A Path leads from a value to a part of it. It is a series of steps, each
// ending in a slash. The empty path is the value itself.
type Path string

const (
	pointee Path = "*/"
	element Path = "[]/"
)

func fieldStep(field *types.Var) Path { return Path("." + field.Name() + "/") }

func resultStep(i int) Path { return Path("#" + strconv.Itoa(i) + "/") }

func (p Path) after(prefix Path) (Path, bool) {
	rest, ok := strings.CutPrefix(string(p), string(prefix))
	return Path(rest), ok
}

// A LazyPart is a part of a parameter that reaches only lazy positions.
type LazyPart struct {
	Path  Path
	Steps []Step
	// If lists the callbacks that must be lazy in it, too.
	If []Callback
}

type part struct {
	param
	path Path
}

type resultPart struct {
	index int
	path  Path
}

func (s *Solver) fateEquations() fixpoint.Equations[part, Fate] {
	return fixpoint.Equations[part, Fate]{
		Start:  func(part) Fate { return Fate{} },
		GiveUp: func(part) Fate { return Fate{Strict: true} },
		Eval:   s.inferFate,
		Equal: func(a, b Fate) bool {
			return a.Strict == b.Strict && (a.Lazy == nil) == (b.Lazy == nil) &&
				slices.Equal(a.returns, b.returns) && slices.Equal(a.callbacks, b.callbacks)
		},
	}
}

func (s *Solver) inferFate(p part) Fate {
	w := s.newWalk(p.fn)
	w.isParam = true
	w.follow(p.value(), p.path)
	if w.fate.Strict {
		return Fate{Strict: true}
	}
	for _, exit := range w.exits {
		// What is delayed on one path and returned on another is lazy, whatever
		// the callers do: there the thunk is simply forced.
		elsewhere := len(w.delays) > 0 && ir.All(w.delays, func(delay ssa.Instruction) bool {
			return delay.Parent() == p.fn && !s.Pkg.Graph(p.fn).Reaches(delay, exit.at)
		})
		if (exit.path != "" || !elsewhere) && !slices.Contains(w.fate.returns, exit.resultPart) {
			w.fate.returns = append(w.fate.returns, exit.resultPart)
		}
	}
	return w.fate
}

// Fate follows the result of a call. Within its function, an effect-free
// expression over the value passes on the fate of its own result.
func (s *Solver) Fate(call *ssa.Call) Fate {
	if !s.hasLazyPositions() {
		return Fate{Strict: true}
	}
	w := s.newWalk(call.Parent())
	w.derives = true
	w.followResults(call)
	return w.fate
}

// isLazyAsAWhole reports whether a call could be delayed, with all that it computes.
func (s *Solver) isLazyAsAWhole(call *ssa.Call) bool {
	lazy, known := s.lazyCalls[call]
	if !known {
		s.lazyCalls[call] = false // for recursion
		lazy = s.IsFree(call) && s.Fate(call).OnlyLazy()
		s.lazyCalls[call] = lazy
	}
	return lazy
}

// fateIn returns the fate of a part of a callee's i'th parameter.
func (s *Solver) fateIn(callee callgraph.Callee, i int, path Path) Fate {
	if callee.Func != nil && i < len(callee.Func.Params) {
		return s.fates.Get(part{param{callee.Func, i}, path})
	}
	if callee.Func == nil {
		for _, lazy := range s.imported(callee).param(i).Lazy {
			if _, ok := path.after(lazy.Path); ok {
				return Fate{Lazy: lazy.Steps, callbacks: lazy.If}
			}
		}
	}
	return Fate{Strict: true}
}

func (s *Solver) fateInAll(targets callgraph.Targets, i int, path Path) Fate {
	all := Fate{Strict: targets.Unknown || len(targets.Callees) == 0}
	for _, callee := range targets.Callees {
		if all.Strict {
			break
		}
		fate := s.fateIn(callee, i, path)
		all.Strict = fate.Strict
		all.returns = append(all.returns, fate.returns...)
		all.callbacks = append(all.callbacks, fate.callbacks...)
		if all.Lazy == nil {
			all.Lazy = fate.Lazy
		}
	}
	return all
}

// lazyParts lists the parts of a parameter of type t that are lazy in all the targets.
func (s *Solver) lazyParts(targets callgraph.Targets, i int, params []types.Type) []LazyPart {
	if !s.hasLazyPositions() && !slices.ContainsFunc(params, ir.IsFunc) {
		return nil
	}
	var parts []LazyPart
	var visit func(path Path, t types.Type, depth int)
	visit = func(path Path, t types.Type, depth int) {
		fate := s.fateInAll(targets, i, path)
		if !fate.Strict && len(fate.returns) == 0 && (fate.Lazy != nil || fate.callbacks != nil) {
			steps := slices.Clone(fate.Lazy)
			for i := range steps {
				steps[i].pos = token.NoPos
			}
			parts = append(parts, LazyPart{path, steps, fate.callbacks})
			return
		}
		if depth == limits.LazyPartDepth || !s.hasLazyPositions() {
			return
		}
		switch t := ir.Underlying(t).(type) {
		case *types.Pointer:
			visit(path+pointee, t.Elem(), depth+1)
		case *types.Slice, *types.Array, *types.Map:
			visit(path+element, ir.Elem(t), depth+1)
		case *types.Struct:
			for field := range t.Fields() {
				if field.Exported() { // only these can be set by the callers that facts are for
					visit(path+fieldStep(field), field.Type(), depth+1)
				}
			}
		}
	}
	visit("", params[i], 0)
	return parts
}

// hasLazyPositions spares most packages the work of following values.
func (s *Solver) hasLazyPositions() bool {
	if s.laziness == nil {
		s.laziness = new(slices.ContainsFunc(s.Pkg.Funcs, s.hasLazyPosition))
	}
	return *s.laziness
}

func (s *Solver) hasLazyPosition(fn *ssa.Function) bool {
	if handsBack(fn) || fn.Signature.Recv() != nil && isLazyFormatter(fn.Signature.Recv().Type()) {
		return true
	}
	var operands []*ssa.Value
	for instr := range ir.Instructions(fn) {
		operands = instr.Operands(operands[:0])
		for _, operand := range operands {
			other, ok := (*operand).(*ssa.Function)
			if ok && other.Object() != nil && s.isLazyImport(callgraph.Callee{Object: ir.Origin(other).Object()}) {
				return true
			}
		}
	}
	for call := range ir.Calls(fn) {
		if prim := ir.PrimOf(call.Common()); prim.Delays() || prim == thunkapi.Ready {
			return true
		}
		if call.Call.StaticCallee() == nil &&
			slices.ContainsFunc(s.CallGraph.Targets(call.Common()).Callees, s.isLazyImport) {
			return true
		}
	}
	return false
}

func (s *Solver) isLazyImport(callee callgraph.Callee) bool {
	return slices.ContainsFunc(s.imported(callee).Params, func(p Param) bool {
		return slices.ContainsFunc(p.Lazy, func(part LazyPart) bool { return part.Steps != nil })
	})
}
