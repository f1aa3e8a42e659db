package effect

import (
	"go/types"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/fixpoint"
)

// This file runs the solver over the source of the standard library.

// loadStd reads the same files on every machine, and prefers Go to assembly.
func loadStd() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{
		Mode:       packages.LoadAllSyntax,
		Env:        append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", "CGO_ENABLED=0", "GOEXPERIMENT=", "GOFLAGS="),
		BuildFlags: []string{"-tags=purego,math_big_pure_go"},
	}, "std")
}

// A source solves the library's functions. One that has a row stands for
// its body in other packages, since that body is checked in its turn.
type source struct {
	pkgs       map[*types.Package]*packages.Package
	solvers    map[*types.Package]*Solver
	exceptions *exceptions
	steps      map[*ssa.Function]*step
}

func newSource(pkgs []*packages.Package, exceptions *exceptions) *source {
	src := &source{
		pkgs: map[*types.Package]*packages.Package{}, solvers: map[*types.Package]*Solver{},
		exceptions: exceptions, steps: map[*ssa.Function]*step{},
	}
	for pkg := range packages.Postorder(pkgs) {
		src.pkgs[pkg.Types] = pkg
	}
	return src
}

// functions returns the library's functions and methods, but not those of interfaces, by name.
func (src *source) functions() map[string]*types.Func {
	all := map[string]*types.Func{}
	for pkg := range src.pkgs {
		for _, name := range pkg.Scope().Names() {
			switch obj := pkg.Scope().Lookup(name).(type) {
			case *types.Func:
				all[stdlib.Name(obj)] = obj
			case *types.TypeName:
				if named, ok := obj.Type().(*types.Named); ok {
					for method := range named.Methods() {
						all[stdlib.Name(method)] = method
					}
				}
			}
		}
	}
	return all
}

func (src *source) solver(of *types.Package) *Solver {
	if s := src.solvers[of]; s != nil {
		return s
	}
	pkg := src.pkgs[of]
	built := ir.Join(pkg.Fset, []ir.Member{{Files: pkg.Syntax, Types: of, Info: pkg.TypesInfo, Importable: true}}, nil)
	s := NewSolver(callgraph.New(built), src.imported)
	s.table = fixpoint.Solve(built, fixpoint.Itself, fixpoint.Equations[*ssa.Function, *Effects]{
		Start:  func(*ssa.Function) *Effects { return new(Effects) },
		Eval:   func(fn *ssa.Function) *Effects { return src.infer(s, fn) },
		Equal:  equal,
		GiveUp: func(*ssa.Function) *Effects { return UnknownEffects("is too involved") },
	})
	src.solvers[of] = s
	return s
}

// body returns the SSA form of a function, or nil if it has no Go source.
func (src *source) body(fn *types.Func) *ssa.Function {
	if fn.Pkg() == nil || ir.IsAbstract(fn) {
		return nil
	}
	return src.solver(fn.Pkg()).callGraph.Declared(fn).Func
}

func (src *source) solverOf(fn *ssa.Function) *Solver {
	if fn.Pkg != nil {
		return src.solver(fn.Pkg.Pkg)
	}
	for _, s := range src.solvers { // a wrapper belongs to no package
		if s.pkg.SSA.Prog == fn.Prog {
			return s
		}
	}
	panic(fn)
}

func (src *source) effects(fn *ssa.Function) *Effects {
	return src.solverOf(fn).Of(callgraph.Callee{Func: fn})
}

// infer keeps only what can be seen. What unknown code and callbacks are feared to do
// would otherwise drown that. They are deeds, which a row must tell in its own way.
func (src *source) infer(s *Solver, fn *ssa.Function) *Effects {
	if src.exceptions.trusts(nameOf(fn)) || src.exceptions.allows("scratch", nameOf(fn)) {
		return trusted(fn.Signature)
	}
	e := s.infer(fn)
	if e.Flags&Unknown == 0 && e.Calls == 0 {
		return e
	}
	e.Flags &^= Unknown
	e.Holds &^= Outer
	e.Keeps &^= Outer
	if e.KeepsIn &^= Outer; e.KeepsIn == 0 {
		e.Keeps = 0
	}
	for i := range e.Returns {
		e.Returns[i] &^= Outer
	}
	for i, write := range e.Writes {
		if write.Place.Kind != Global {
			e.Writes[i].In &^= Outer
		}
	}
	return e
}

func (src *source) imported(callee callgraph.Callee) *Effects {
	fn, ok := callee.Object.(*types.Func)
	if !ok || callee.Result > 0 {
		return new(Effects)
	}
	if !src.exceptions.trusts(stdlib.Name(fn)) {
		if body := src.body(fn); body != nil {
			return src.effects(body)
		}
	}
	return trusted(fn.Signature()) // the walk reports it, unless it is an exception
}

// trusted returns the effects of a function that only returns new memory.
func trusted(sig *types.Signature) *Effects {
	return &Effects{Returns: slices.Repeat([]Regions{Fresh}, sig.Results().Len()), Holds: Fresh}
}

// nameOf names a function as the table does. A literal has the name of the function around it.
func nameOf(fn *ssa.Function) string {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	if obj, ok := fn.Object().(*types.Func); ok {
		return stdlib.Name(obj)
	}
	return strings.ReplaceAll(fn.String(), " ", "")
}

// A deed is something that code does, and that a row must tell.
type deed struct {
	kind   string
	detail string // the method that is called, or the variable that is read
	site   string // the function that does it
}

// A step is what one function does itself, and what it calls.
type step struct {
	deeds   []deed
	callees []*ssa.Function
}

// deeds returns what fn and its callees do, whoever's memory they do it to.
func (src *source) deeds(fn *ssa.Function) (all []deed) {
	seen := map[*ssa.Function]bool{fn: true}
	for queue := []*ssa.Function{fn}; len(queue) > 0; queue = queue[1:] {
		step := src.step(queue[0])
		all = append(all, step.deeds...)
		for _, callee := range step.callees {
			if !seen[callee] {
				seen[callee] = true
				queue = append(queue, callee)
			}
		}
	}
	return all
}

func (src *source) step(fn *ssa.Function) *step {
	if st := src.steps[fn]; st != nil {
		return st
	}
	st, site := new(step), nameOf(fn)
	src.steps[fn] = st
	if src.exceptions.trusts(site) {
		return st
	}
	note := func(kind, detail string) { st.deeds = append(st.deeds, deed{kind, detail, site}) }
	frame := newFrame(src.solverOf(fn), fn, true)
	for instr := range ir.Instructions(fn) {
		noteVariables(instr, note)
		switch instr := instr.(type) {
		case *ssa.Go:
			note("spawns", "")
		case ssa.CallInstruction:
			if ir.Builtin(instr.Common()) == "" {
				st.callees = append(st.callees, src.calls(frame, frame.call(instr), note)...)
				continue
			}
		}
		flags := frame.Of(instr).Flags
		if flags&Raises != 0 {
			note("panics", "")
		}
		if flags&Acts != 0 {
			note("acts", "")
		}
	}
	return st
}

// noteVariables notes the variables that an instruction mentions, and that a program can set.
// The library's errors, such as io.EOF, are taken to be constants.
func noteVariables(instr ssa.Instruction, note func(kind, detail string)) {
	for _, operand := range instr.Operands(nil) {
		global, ok := (*operand).(*ssa.Global)
		if !ok || global.Object() == nil || ir.IsError(ir.Deref(global.Type())) {
			continue
		}
		if obj := global.Object(); obj.Exported() && isPublic(obj.Pkg().Path()) {
			note("reads", obj.Pkg().Path()+"."+obj.Name())
		}
	}
}

func isPublic(path string) bool {
	return !slices.Contains(strings.Split(path, "/"), "internal") && !strings.HasPrefix(path, "vendor/")
}

// calls returns the bodies that a call runs, and notes what its other callees do.
func (src *source) calls(f *Frame, c *call, note func(kind, detail string)) (bodies []*ssa.Function) {
	if c.own.Printed != 0 || c.own.Flags&Prints != 0 && f.inputs(c)&Foreign&^Outer != 0 {
		note("calls", formatting)
	}
	// What other packages may implement is a callback, whatever this one's own types do.
	isOpen := c.instr.Common().IsInvoke() && slices.ContainsFunc(c.runs, func(r run) bool {
		return r.callee != nil && r.callee.Object == c.instr.Common().Method.Origin()
	})
	for _, r := range c.runs {
		if r.callee == nil && r.effects.Flags&Unknown == 0 { // the loads of a wrapper
			continue
		}
		if r.callee == nil {
			what, _ := strings.CutPrefix(r.effects.Reason().What, "calls ")
			note("calls", strings.TrimSuffix(what, " on a value of unknown type"))
			continue
		}
		fn, isFunc := r.callee.Object.(*types.Func)
		switch {
		case isOpen && (!isFunc || !ir.IsAbstract(fn)):
		case r.callee.Func != nil:
			bodies = append(bodies, r.callee.Func)
		case r.callee.Own:
		case !isFunc || r.callee.Result > 0 && iterating(r.callee.Library()) == nil:
			note("calls", "a function value")
		case stdlib.Lookup(fn) != nil && (!ir.IsAbstract(fn) || !isFormattingMethod(fn)):
			noteRow(stdlib.Lookup(fn), note)
		case src.exceptions.allows("trust", stdlib.Name(fn)):
		case src.exceptions.isSystem(stdlib.Name(fn)):
			note("observes", "")
		case ir.IsAbstract(fn):
			if f.inputs(c)&Foreign != 0 {
				note("calls", methodKind(fn))
			}
		case src.body(fn) != nil:
			bodies = append(bodies, src.body(fn))
		default:
			note("assembly", stdlib.Name(fn))
		}
	}
	return bodies
}

// formatting stands for any method by which a value prints itself.
const formatting = "a formatting method"

func methodKind(method *types.Func) string {
	if isHandlers := strings.HasPrefix(method.Name(), "With"); stdlib.PrintedBy(method)&^stdlib.AsChain != 0 && !isHandlers {
		return formatting
	}
	return method.Name()
}

func noteRow(row *stdlib.Func, note func(kind, detail string)) {
	for _, v := range row.Reads {
		note("reads", v.Path+"."+v.Name)
	}
	switch row.World {
	case stdlib.Apart:
	case stdlib.Observes:
		note("observes", "")
	case stdlib.Locks, stdlib.Unlocks:
		note("locks", "")
	case stdlib.Acts:
		note("acts", "")
	}
	if row.Spawns {
		note("spawns", "")
	}
	if row.HandsOver {
		note("calls", "a handler")
	}
	if row.Must || row.Exits {
		note("panics", "")
	}
}
