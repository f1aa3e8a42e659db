package eager

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
)

// isCold reports whether work is in a test, or is done once in a program's life.
func (c *checker) isCold(instr ssa.Instruction) bool {
	return !c.Settings.Cold && (c.isTestCode(instr.Parent()) || c.IR.InTest(instr.Pos()) || !c.IR.InLoop(instr) && c.runsOnce(instr.Parent()))
}

func (c *checker) isTestCode(fn *ssa.Function) bool {
	if c.IR.InTest(fn.Pos()) || fn.Parent() != nil && c.isTestCode(fn.Parent()) {
		return true
	}
	return slices.ContainsFunc(fn.Params, func(param *ssa.Parameter) bool {
		return slices.ContainsFunc([]string{"T", "B", "F", "TB"}, func(name string) bool {
			return ir.IsNamed(ir.Deref(param.Type()), "testing", name)
		})
	})
}

// runsOnce reports whether fn runs only a fixed few times in a program's life.
func (c *checker) runsOnce(fn *ssa.Function) bool {
	once, known := c.once[fn]
	if !known {
		c.once[fn] = false // recursion repeats
		once = c.isEntryPoint(fn) || c.isOnceBody(fn) || c.hasOnlyColdCallers(fn)
		c.once[fn] = once
	}
	return once
}

func (c *checker) isEntryPoint(fn *ssa.Function) bool {
	if obj := fn.Object(); obj != nil && fn.Signature.Recv() == nil {
		return obj.Name() == "init" || obj.Name() == "main" && c.IR.IsMain()
	}
	return c.IR.IsInitializer(fn)
}

// isOnceBody reports whether fn is only the body of a package-level sync.Once,
// or of a thunk that is itself made once.
func (c *checker) isOnceBody(fn *ssa.Function) bool {
	var users []ssa.Instruction
	for _, value := range c.IR.Values(fn) {
		users = append(users, c.IR.Users(value)...)
	}
	return len(users) > 0 && !slices.ContainsFunc(users, func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		if !ok || !ir.PrimOf(call.Common()).Delays() {
			return true
		}
		_, global := ir.Base(call.Call.Args[0]).(*ssa.Global)
		return !global && !c.isCold(call)
	})
}

func (c *checker) hasOnlyColdCallers(fn *ssa.Function) bool {
	callers := c.CallGraph.Callers(fn)
	return !c.CallGraph.Escapes(fn) && len(callers) > 0 &&
		!slices.ContainsFunc(callers, func(call ssa.CallInstruction) bool { return !c.isCold(call) })
}

// isOnFailingPath reports whether work is done only once something has gone wrong.
func (c *checker) isOnFailingPath(instr ssa.Instruction) bool {
	fn := instr.Parent()
	return c.Paths.Paths(fn).Failing(instr.Block()) || fn.Name() == "Error" && len(fn.Params) == 1 && fn.Signature.Recv() != nil
}

// lifecycleVerbs begin the names of functions that start or end the life of a long-lived object.
var lifecycleVerbs = []string{"stop", "close", "shutdown", "cleanup", "provision", "init", "initialize", "setup", "configure", "register"}

// isSeldom reports whether, going by its function's name, work is done when
// something is set up or torn down. A library cannot show how often that is.
func (c *checker) isSeldom(instr ssa.Instruction) bool {
	fn := instr.Parent()
	for ir.IsLoopBody(fn) {
		fn = fn.Parent()
	}
	words := names.Words(fn.Name())
	return !c.Settings.Cold && fn.Parent() == nil && len(words) > 0 && slices.Contains(lifecycleVerbs, words[0]) && !c.isEntryPoint(fn)
}
