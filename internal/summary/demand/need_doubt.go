package demand

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
)

// This file looks for code that would make the guards of a logging library wrong.

// Doubts returns those that this package's own code raises.
func (s *Solver) Doubts() (doubts loggers.Doubts) {
	for i := range loggers.Libraries {
		lib := &loggers.Libraries[i]
		shipped := lib.Ships(s.Pkg.Types.Path())
		for _, answerer := range s.answerers(lib) {
			own := s.doubtsOf(lib, answerer)
			doubts = doubts.With(slices.DeleteFunc(own, func(d loggers.Doubt) bool { return shipped && d.Via == "" })...)
		}
		if shipped || lib.Interface == "" && lib.Bypass == "" {
			continue
		}
		if home := ir.Dependency(s.Pkg.Types, lib.Path); home != nil {
			doubts = doubts.With(s.strayLogger(lib, home)...).With(s.bypass(lib, home)...)
		}
	}
	return doubts.With(s.dissents()...)
}

// answerers returns the functions that the guards of a library may run: methods
// with the right name and type, and functions that are made into such, as by zap.LevelEnablerFunc.
func (s *Solver) answerers(lib *loggers.Library) (list []callgraph.Callee) {
	isAsked := func(method *types.Func) bool {
		named := func(asked string) bool { return strings.HasPrefix(asked, method.Name()+"(") }
		return slices.ContainsFunc(lib.Asks, named) && slices.Contains(lib.Asks, spelled(method))
	}
	for _, fn := range s.Pkg.Funcs {
		if method := declaredMethod(fn); method != nil && isAsked(method) {
			list = append(list, callgraph.Callee{Func: fn})
		}
	}
	for _, conversion := range s.funcConversions() {
		if named := types.Unalias(conversion.Type()).(*types.Named); slices.ContainsFunc(slices.Collect(named.Methods()), isAsked) {
			targets := s.CallGraph.Runs(s.CallGraph.Sources(conversion.X))
			if list = append(list, targets.Callees...); targets.Unknown {
				list = append(list, callgraph.Callee{Object: named.Obj()})
			}
		}
	}
	return list
}

// funcConversions lists the places where a function gets a type of a library that has methods.
func (s *Solver) funcConversions() []*ssa.ChangeType {
	if s.conversions == nil {
		s.conversions = []*ssa.ChangeType{}
		for _, fn := range s.Pkg.Funcs {
			for instr := range ir.Instructions(fn) {
				if conversion, ok := instr.(*ssa.ChangeType); ok && ir.IsFunc(conversion.Type()) {
					named, _ := types.Unalias(conversion.Type()).(*types.Named)
					if named != nil && named.NumMethods() > 0 && loggers.LibraryOf(named.Obj().Pkg().Path()) != nil {
						s.conversions = append(s.conversions, conversion)
					}
				}
			}
		}
	}
	return s.conversions
}

func declaredMethod(fn *ssa.Function) *types.Func {
	if fn.Signature.Recv() == nil || fn.Synthetic != "" {
		return nil
	}
	method, _ := fn.Object().(*types.Func)
	return method
}

// spelled returns a method as [loggers.Library] lists it.
func spelled(method *types.Func) string {
	list := func(tuple *types.Tuple) string {
		var names []string
		for v := range tuple.Variables() {
			names = append(names, types.Unalias(v.Type()).String())
		}
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s(%s) %s", method.Name(), list(method.Signature().Params()), list(method.Signature().Results()))
}

// doubtsOf returns the doubts that one answerer raises. There are none if it only answers.
func (s *Solver) doubtsOf(lib *loggers.Library, answerer callgraph.Callee) (doubts []loggers.Doubt) {
	answers := answerer.Func == nil && s.isQueryFunc(answerer)
	if fn := answerer.Func; fn != nil {
		s.Pkg.Try(fn, func() { answers = s.onlyAnswers(fn) })
	}
	trust := s.trustOf(answerer)
	for _, other := range trust.Libraries {
		if other != lib.Path {
			doubts = append(doubts, loggers.Doubt{Library: lib.Path, Via: other})
		}
	}
	switch {
	case !answers && s.Effects.Of(answerer).Visible():
		return append(doubts, loggers.Doubt{Library: lib.Path, Why: "a guard may call " + s.describe(answerer) + ", which has an effect"})
	case !answers || trust.Guessed != "" || trust.ByCaller != "":
		return append(doubts, loggers.Doubt{Library: lib.Path, Why: "a guard may call " + s.describe(answerer) + ", which may do more than answer", Unseen: true})
	}
	return doubts
}

// onlyAnswers allows a panic, which comes at the first question just as it did.
func (s *Solver) onlyAnswers(fn *ssa.Function) bool {
	for instr := range ir.Instructions(fn) {
		if !is[*ssa.Panic](instr) && s.matters(instr) {
			return false
		}
	}
	return true
}

// strayLogger finds an implementation of a library's interface with its own way to log, or to tell the level.
func (s *Solver) strayLogger(lib *loggers.Library, home *types.Package) []loggers.Doubt {
	obj := home.Scope().Lookup(lib.Interface)
	if obj == nil {
		return nil
	}
	iface, _ := obj.Type().Underlying().(*types.Interface)
	for _, fn := range s.Pkg.Funcs {
		if declaredMethod(fn) == nil || iface == nil {
			continue
		}
		bears := loggers.Find(lib.Path+"."+lib.Interface+"."+fn.Name(), nil) != nil || loggers.Asks(lib.Path, fn.Name(), nil)
		if bears && types.Implements(types.NewPointer(ir.Deref(fn.Signature.Recv().Type())), iface) {
			why := fmt.Sprintf("the %s at %s is not the library's, and may keep messages that a guard would drop", lib.Interface, s.Pkg.Where(fn.Pos()))
			return []loggers.Doubt{{Library: lib.Path, Why: why}}
		}
	}
	return nil
}

func (s *Solver) bypass(lib *loggers.Library, home *types.Package) []loggers.Doubt {
	for id, obj := range s.Pkg.Info.Uses {
		if id.Name == lib.Bypass && obj.Pkg() == home {
			return []loggers.Doubt{{Library: lib.Path, Why: lib.BypassWhy}}
		}
	}
	return nil
}

func (s *Solver) describe(answerer callgraph.Callee) string {
	switch fn := answerer.Func; {
	case fn == nil:
		return answerer.Name()
	case fn.Signature.Recv() == nil:
		return "the function at " + s.Pkg.Where(fn.Pos())
	default:
		return fmt.Sprintf("the %s method at %s", fn.Name(), s.Pkg.Where(fn.Pos()))
	}
}
