package demand

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/sharing"
)

// The old names, for callers that have yet to move.

// Now in package cond, under the same names.
type Expr = cond.Expr

const (
	Arg      = cond.Arg
	Const    = cond.Const
	Global   = cond.Global
	Captured = cond.Captured
	Select   = cond.Select
	Func     = cond.Func
	Method   = cond.Method
	Binary   = cond.Binary
	Not      = cond.Not
	Len      = cond.Len
	Entry    = cond.Entry
	Addr     = cond.Addr
	Deref    = cond.Deref
	Convert  = cond.Convert
	Box      = cond.Box
	Assert   = cond.Assert
	Cond     = cond.Cond
	Zero     = cond.Zero
)

var (
	All       = cond.All
	Conjuncts = cond.Conjuncts
	Match     = cond.Match
)

// Now in package sharing, under the same names.
type (
	Handling = sharing.Handling
	ParamSet = sharing.ParamSet
	Stage    = sharing.Stage
)

const (
	OnlyRead = sharing.OnlyRead
	LetGo    = sharing.LetGo
)

func (s *Solver) Handling(v ssa.Value) Handling       { return s.Sharing.Handling(v) }
func (s *Solver) ResultHandling(v ssa.Value) Handling { return s.Sharing.ResultHandling(v) }
func (s *Solver) Stages(c callgraph.Callee) []Stage   { return s.Sharing.Stages(c) }

// Now in packages effect and cost.

func IsPure(e *effect.Effects) bool                 { return e.Pure() }
func (s *Solver) IsMutable(t types.Type) bool       { return s.Effects.IsMutable(t) }
func (s *Solver) IsHeavy(call *ssa.CallCommon) bool { return s.Costs.CostlyBeyondCopying(call) }

// Renamed.

type Reach = PossibleForce

func (s *Solver) ReachesAt(call ssa.CallInstruction) []Reach { return s.PossibleForcesAt(call) }
func (s *Solver) ReachesOf(fn ssa.Value) []Reach             { return s.PossibleForcesOf(fn) }
func (s *Solver) LevelOfArgument(call ssa.CallInstruction, i int) (loggers.Level, int) {
	l := s.ArgumentLevel(call, i)
	return l.Level, l.LevelParam
}
func Idle(t types.Type) (Expr, bool) { return UnusedArgument(t) }

// Now in package names.

func IsLink(fn *types.Func) bool { return names.DerivesLogger(fn.Name()) }
