package demand_test

import (
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

// solve returns a solver for a source text, and its functions by name.
func solve(t *testing.T, source string) (*demand.Solver, map[string]*ssa.Function) {
	t.Helper()
	pkg := irtest.Build(t, source)
	calls := callgraph.New(pkg)
	paths := ordinary.NewSolver(calls, func(callgraph.Callee) ordinary.Outcome { return ordinary.Outcome{} })
	funcs := map[string]*ssa.Function{}
	for _, fn := range pkg.Funcs {
		if fn.Synthetic == "" {
			funcs[fn.Name()] = fn
		}
	}
	return demand.NewSolver(demand.Inputs{
		Pkg: pkg, CallGraph: calls, Paths: paths,
		Effects:  effect.NewSolver(calls, func(callgraph.Callee) *effect.Effects { return nil }),
		Costs:    cost.NewSolver(calls, paths, func(callgraph.Callee) cost.Cost { return cost.Unknown }),
		Imported: func(callgraph.Callee) *demand.Demand { return nil },
	}), funcs
}

func TestNeed(t *testing.T) {
	s, funcs := solve(t, `package p
const DebugLevel = 1
type Logger struct { level, calls int; enabled bool }
func (l *Logger) Print(msg string) { println(msg) }
func (l *Logger) Debug(msg string) { if l.level > DebugLevel { return }; println(msg) }
func (l *Logger) Note(msg string) { l.Debug("note: " + msg) }
func (l *Logger) Trace(msg string) { l.calls++; if l.level == 0 { println(msg) } }
func (l *Logger) Log(level int, msg string) { if level >= l.level { println(msg) } }
func (l *Logger) Audit(msg string) { if l.enabled { println(msg) } }
func Check(ok bool, msg string) { if !ok { panic(msg) } }
func Or(value, fallback string) string { if value == "" { return fallback }; return value }`)
	type answer struct {
		reason        demand.Reason
		level         loggers.Level
		inert, yields bool
	}
	last := func(name string) demand.Need {
		return s.NeedOf(callgraph.Callee{Func: funcs[name]}, len(funcs[name].Params)-1)
	}
	for name, want := range map[string]answer{
		"Print": {},
		"Debug": {reason: demand.Logging, level: loggers.Debug, inert: true},
		"Note":  {reason: demand.Logging, level: loggers.Debug, inert: true},
		"Trace": {reason: demand.Logging, level: loggers.Trace},
		"Log":   {reason: demand.Logging, inert: true},
		"Audit": {reason: demand.Switched, inert: true},
		"Check": {reason: demand.Assertion, inert: true},
		"Or":    {reason: demand.Fallback, inert: true, yields: true},
	} {
		need := last(name)
		if got := (answer{need.Reason, need.Level, need.Inert, need.Yields}); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
		if skips := name != "Print"; need.Skipped != skips || need.Blind != skips {
			t.Errorf("%s: Skipped = %v, Blind = %v", name, need.Skipped, need.Blind)
		}
		if i, ok := need.FromParam(); ok != (name == "Log") || ok && i != 1 {
			t.Errorf("%s: FromParam = %d, %v", name, i, ok)
		}
	}
	level := cond.Expr{Op: cond.Select, Name: "level", Args: []cond.Expr{cond.Param(0)}}
	want := []cond.Expr{cond.Operation(level, "<=", cond.Expr{Op: cond.Const, Value: "1"})}
	if got := last("Debug").Guard; !cond.Same(got, want) {
		t.Errorf("the guard of Debug is %+v", got)
	}
	if got := last("Or").Otherwise; len(got) != 1 || !got[0].IsParam(0) {
		t.Errorf("Or otherwise returns %+v", got)
	}
}

func TestUsage(t *testing.T) {
	s, funcs := solve(t, `package p
var Kept func()
func Drop(f func()) {}
func Run(f func()) { f() }
func Pick(f func(), ok bool) { if ok { Run(f) } }
func Twice(f func()) { f(); Run(f) }
func Keep(f func()) { Kept = f }`)
	for name, want := range map[string]demand.Usage{
		"Drop":  {Most: demand.None, Confined: true},
		"Run":   {Always: true, Most: demand.One, Confined: true},
		"Pick":  {Most: demand.One, Confined: true},
		"Twice": {Always: true, Most: demand.Many, Confined: true},
		"Keep":  {},
	} {
		if got := s.Usage(funcs[name].Params[0]); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestSharing(t *testing.T) {
	s, funcs := solve(t, `package p
var Kept []int
func parse(pattern string) []int {
	parts := make([]int, len(pattern))
	for i := range parts { parts[i] = int(pattern[i]) }
	return parts
}
func Read(pattern, name string) bool { return parse(pattern)[0] == len(name) }
func each(parts []int, f func(int)) { f(parts[0]) }
func Visit(pattern string, f func(int)) { each(parse(pattern), f) }
func Keep(pattern, name string) { Kept = parse(pattern) }
func Change(pattern, name string) { parse(pattern)[0] = len(name) }`)
	for name, want := range map[string]sharing.Handling{
		"Read": sharing.OnlyRead, "Visit": sharing.OnlyRead, "Keep": sharing.LetGo, "Change": sharing.Changed,
	} {
		for call := range ir.Calls(funcs[name]) {
			if call.Call.StaticCallee() == funcs["parse"] && s.Sharing.Handling(call) != want {
				t.Errorf("%s: got handling %v, want %v", name, s.Sharing.Handling(call), want)
			}
		}
		stages := s.Sharing.Stages(callgraph.Callee{Func: funcs[name]})
		staged := len(stages) == 1 && stages[0].Params.Has(0) && !stages[0].Params.Has(1)
		if staged != (want == sharing.OnlyRead) {
			t.Errorf("%s: got stages %+v", name, stages)
		}
	}
}
