package worth

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A Frequency says how often code runs in a program's life.
type Frequency int

// The frequencies.
const (
	AtStart   Frequency = iota // once: it stands in main, init or an initializer
	FewTimes                   // all its callers are in sight, and run at the start or in tests
	Unbounded                  // as far as can be seen
)

const (
	inTest   finding.Rule = "in-test"
	runsOnce finding.Rule = "runs-once"
)

// Frequency returns how often an instruction runs.
func (j *Judge) Frequency(instr ssa.Instruction) Frequency {
	switch fn := instr.Parent(); {
	case j.IR.InLoop(instr):
		return Unbounded
	case j.isEntryPoint(fn):
		return AtStart
	case j.runsFewTimes(fn):
		return FewTimes
	}
	return Unbounded
}

// Recurring passes work that is outside tests, and may be done any number of times.
func (j *Judge) Recurring(instr ssa.Instruction) error {
	switch {
	case j.settings.Cold:
		return nil
	case j.isTestCode(instr):
		return errInTest
	case j.Frequency(instr) != Unbounded:
		return runsOnce.Because("it runs only once or a few times in the program's life; -cold lifts this rule")
	}
	return nil
}

// AfterStart passes work that does not stand in main, init or an initializer, or is in a loop there.
func (j *Judge) AfterStart(instr ssa.Instruction) error {
	if j.Frequency(instr) == AtStart {
		return runsOnce.Because("it runs only once in the program's life")
	}
	return nil
}

// OutsideTestFile passes a finding that is not about the speed of a test.
func (j *Judge) OutsideTestFile(pos token.Pos) error {
	if j.IR.InTest(pos) && !j.settings.Cold {
		return errInTest
	}
	return nil
}

var errInTest = inTest.Because("it is test code; -cold lifts this rule")

func (j *Judge) isTestCode(instr ssa.Instruction) bool {
	takesTest := func(param *ssa.Parameter) bool { return stdlib.TypeHas(ir.Deref(param.Type()), stdlib.RunsTest) }
	for fn := instr.Parent(); fn != nil; fn = fn.Parent() {
		if j.IR.InTest(fn.Pos()) || slices.ContainsFunc(fn.Params, takesTest) {
			return true
		}
	}
	return j.IR.InTest(instr.Pos())
}

func (j *Judge) isEntryPoint(fn *ssa.Function) bool {
	if obj := fn.Object(); obj != nil && fn.Signature.Recv() == nil {
		return obj.Name() == "init" || obj.Name() == "main" && j.IR.IsMain()
	}
	return j.IR.IsInitializer(fn)
}

func (j *Judge) runsFewTimes(fn *ssa.Function) bool {
	few, known := j.fewTimes[fn]
	if !known {
		j.fewTimes[fn] = false // recursion repeats
		few = j.isOnceBody(fn) || j.CallGraph.AllCallers(fn, j.isRare)
		j.fewTimes[fn] = few
	}
	return few
}

func (j *Judge) isRare(call ssa.CallInstruction) bool {
	return j.isTestCode(call) || j.Frequency(call) != Unbounded
}

// isOnceBody reports whether fn is only the body of a package-level sync.Once,
// or of a thunk that is itself seldom made.
func (j *Judge) isOnceBody(fn *ssa.Function) bool {
	var users []ssa.Instruction
	for _, value := range j.IR.Values(fn) {
		users = append(users, j.IR.Users(value)...)
	}
	return len(users) > 0 && ir.All(users, func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		if !ok || !ir.PrimOf(call.Common()).Delays() {
			return false
		}
		_, global := ir.Base(call.Call.Args[0]).(*ssa.Global)
		return global || j.isRare(call)
	})
}

// RunsAgain reports whether a function can be expected to run a second time, which is enough for a bug to show.
func (j *Judge) RunsAgain(fn *ssa.Function) bool {
	callers := j.CallGraph.Callers(fn)
	switch {
	case j.CallGraph.Escapes(fn) || len(callers) > 1:
		return true
	case len(callers) == 0:
		return false
	}
	caller := callers[0].Parent()
	return j.IR.InLoop(callers[0]) || j.CallGraph.Recurs(caller, fn) || j.RunsAgain(caller)
}
