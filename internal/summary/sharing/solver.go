package sharing

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// Inputs is what a [Solver] works from.
type Inputs struct {
	Pkg       *ir.Package
	CallGraph *callgraph.Graph
	Paths     *ordinary.Solver
	Effects   *effect.Solver
	Costs     *cost.Solver
	Thunks    Thunks
	// Imported returns the stages of a function of another package.
	Imported func(callgraph.Callee) []Stage
}

// Thunks knows where thunks are forced. The solver of package demand does.
type Thunks interface {
	IsForce(*ssa.CallCommon) bool
	DirectForces(thunk ssa.Value) (forces []*ssa.Call, all bool)
}

// A Solver finds what can be shared in one package.
type Solver struct {
	Inputs
	stages map[*ssa.Function][]Stage
}

// NewSolver returns a solver.
func NewSolver(in Inputs) *Solver { return &Solver{in, map[*ssa.Function][]Stage{}} }
