package ordinary

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A Failure says what has gone wrong where a block runs, or is about to.
type Failure int

// The failures, from the mildest.
const (
	NoFailure Failure = iota
	Refusal           // the function turns its input down, as it may do all day: a duplicate, a denied request
	Error             // something that it called has failed
	Exit              // it panics, or ends the program
)

// Failure returns what has gone wrong on every path through b.
//
//	if seen[id] { return errDuplicate }  // Refusal
//	if err := save(id); err != nil {
//		if errors.Is(err, errFull) { ... }  // Refusal: the program expects this error
//		...                                 // Error
//	}
func (s *Solver) Failure(b *ssa.BasicBlock) Failure { return s.failure(b, s.isRefusal) }

func (s *Solver) failure(b *ssa.BasicBlock, isRefusal func(err ssa.Value) bool) Failure {
	paths := s.Paths(b.Parent())
	if paths.exiting[b.Index] {
		return Exit
	}
	for _, branch := range ir.Branches(b) {
		switch {
		case expectsError(branch) || isRefusal(FoundError(branch)):
			return Refusal
		case FoundError(branch) != nil || foundPanic(branch):
			return Error
		}
	}
	if paths.Failing(b) {
		return Refusal
	}
	return NoFailure
}

// isRefusal reports whether an error, which may be nil, comes from a function in view that only ever refuses.
func (s *Solver) isRefusal(err ssa.Value) bool {
	if result, ok := err.(*ssa.Extract); ok {
		err = result.Tuple
	}
	call, ok := err.(*ssa.Call)
	if !ok {
		return false
	}
	fn := call.Call.StaticCallee()
	if fn == nil || len(fn.Blocks) == 0 || s.pkg.Skipped(fn) {
		return false
	}
	return ir.All(fn.Blocks, func(b *ssa.BasicBlock) bool {
		ret, ok := ir.Last(b).(*ssa.Return)
		if !ok || b == fn.Recover || ir.IsZero(ir.Results(ret)[len(ret.Results)-1]) {
			return true
		}
		return s.returnsError(ret) && s.failure(b, func(ssa.Value) bool { return false }) == Refusal
	})
}

// expectsError reports whether a branch has found an error to be one of the program's own sentinels.
// Those of the library, such as io.EOF and context.Canceled, mostly end something.
func expectsError(branch ir.Branch) bool {
	var operands []ssa.Value
	switch test := branch.If.Cond.(type) {
	case *ssa.BinOp:
		if (test.Op == token.EQL) == branch.Taken {
			operands = []ssa.Value{test.X, test.Y}
		}
	case *ssa.Call:
		if branch.Taken && stdlib.Has(ir.StaticObject(test.Common()), stdlib.ComparesErrors) {
			operands = test.Call.Args
		}
	}
	return slices.ContainsFunc(operands, func(v ssa.Value) bool {
		sentinel, ok := ir.Loaded(v).(*ssa.Global)
		return ok && ir.IsError(v.Type()) && !stdlib.IsStd(sentinel.Pkg.Pkg.Path())
	})
}

// foundPanic reports whether a branch has found that recover stopped a panic.
func foundPanic(branch ir.Branch) bool {
	test, ok := branch.If.Cond.(*ssa.BinOp)
	if !ok || (test.Op == token.NEQ) != branch.Taken {
		return false
	}
	call, ok := test.X.(*ssa.Call)
	return ok && ir.Builtin(call.Common()) == "recover"
}
