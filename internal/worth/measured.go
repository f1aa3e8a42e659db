package worth

import (
	"go/ast"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// This file asks the user's profile, if there is one.

// Measured returns the share of the profile that an instruction takes, and reports whether that is enough to matter.
func (j *Judge) Measured(work ssa.Instruction) (share float64, matters bool) {
	if j.settings.Profile == nil {
		return 0, false
	}
	call, ok := work.(ssa.CallInstruction)
	if !ok || j.IR.CallExpr(call.Common()) == nil {
		return j.measure(&ast.BadExpr{From: j.IR.Pos(work), To: j.IR.Pos(work)}, "")
	}
	var callee string
	if obj := ir.CalledObject(call.Common()); obj != nil {
		callee = obj.Name()
	} else if ir.Builtin(call.Common()) != "" {
		callee = settings.Allocator
	}
	return j.measure(j.IR.CallExpr(call.Common()), callee)
}

// MeasuredAllocations is like Measured, for what the lines of some code allocate apart from their calls.
func (j *Judge) MeasuredAllocations(code ast.Node) (share float64, matters bool) {
	if j.settings.Profile == nil {
		return 0, false
	}
	return j.measure(code, settings.Allocator)
}

func (j *Judge) measure(code ast.Node, callee string) (share float64, matters bool) {
	decl, declPos := ir.Declaration(j.IR.Files, code.Pos())
	from, to := j.IR.Fset.Position(code.Pos()), j.IR.Fset.Position(code.End())
	share = j.settings.Profile.Share(settings.Site{
		Package: j.IR.Types.Path(), File: from.Filename, Decl: decl, DeclLine: j.IR.Fset.Position(declPos).Line,
		From: from.Line, To: to.Line, Callee: callee,
	})
	return share, share >= limits.MeasuredShare
}
