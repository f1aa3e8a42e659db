package ir_test

import (
	"go/token"
	"slices"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

// Each use of a Comment field has a case, so that a new x/tools cannot change one unnoticed.
func TestCommentsOfSSA(t *testing.T) {
	someBlock := func(test func(*ssa.BasicBlock) bool) func(*ssa.Function) bool {
		return func(fn *ssa.Function) bool { return slices.ContainsFunc(fn.Blocks, test) }
	}
	someValue := func(test func(ssa.Value) bool) func(*ssa.Function) bool {
		return func(fn *ssa.Function) bool {
			return slices.ContainsFunc(slices.Collect(ir.Instructions(fn)), func(instr ssa.Instruction) bool {
				v, ok := instr.(ssa.Value)
				return ok && test(v)
			})
		}
	}
	allocates := func(kind ir.AllocKind) func(*ssa.Function) bool {
		return someValue(func(v ssa.Value) bool { alloc, ok := v.(*ssa.Alloc); return ok && ir.KindOf(alloc) == kind })
	}
	joins := func(want token.Token) func(*ssa.Function) bool {
		return someValue(func(v ssa.Value) bool {
			phi, ok := v.(*ssa.Phi)
			if !ok {
				return false
			}
			op, ok := ir.LogicalOp(phi)
			return ok && op == want
		})
	}
	namesX := someValue(func(v ssa.Value) bool { return ir.VariableName(v) == "x" })

	for body, holds := range map[string]func(*ssa.Function) bool{
		"x := n; keep(&x)":                              allocates(ir.Variable),
		"keep(&struct{ n int }{n})":                     allocates(ir.Literal),
		"keep([]int{n})":                                allocates(ir.SliceLiteral),
		"many(n, n)":                                    allocates(ir.VariadicArgs),
		"keep(new(int))":                                allocates(ir.New),
		"keep(make([]int, 3))":                          allocates(ir.MakeSlice),
		"var x int; keep(&x)":                           namesX,
		"x := 1; if a { x = n }; keep(x)":               namesX,
		"keep(a && n > 0)":                              joins(token.LAND),
		"keep(a || n > 0)":                              joins(token.LOR),
		"if a && n > 0 { keep(1) }":                     someBlock(ir.IsRightOperand),
		"if a || n > 0 { keep(1) }":                     someBlock(ir.IsRightOfOr),
		"keep(a && n > 1)":                              someBlock(ir.InLogicalValue),
		"switch n { case 1: keep(1); case 2: keep(2) }": someBlock(ir.IsNextCase),
		"for n > 0 { n-- }":                             someBlock(ir.IsLoopTest),
		"for i := range s { keep(i) }":                  someBlock(ir.IsIndexLoopTest),
		"for _, v := range s { keep(v) }":               someBlock(ir.IsRangeBody),
		"for i := range n { keep(i) }":                  someBlock(ir.IsIntRangeBody),
		"for n > 1 { n-- }; keep(n)":                    someBlock(ir.FollowsStatement),
	} {
		p := irtest.Build(t, "package p\nfunc keep(any) {}\nfunc many(...int) {}\n"+
			"func plain(n int) { keep(n) }\nfunc f(a bool, n int, s []int) { "+body+" }")
		if !holds(p.SSA.Func("f")) || holds(p.SSA.Func("plain")) {
			t.Errorf("%s is not told from plain code", body)
		}
	}
}
