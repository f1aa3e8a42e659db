// Package worth tells how often code runs, and whether a true finding is worth
// a reader's time. Each of its filters returns nil, or the named rule that
// speaks against the finding.
package worth

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/worth/heat"
)

// A Judge answers for one package. It is not safe for concurrent use.
type Judge struct {
	*summary.Package
	settings settings.Settings
	heat     *heat.Estimator
}

// NewJudge returns a judge.
func NewJudge(pkg *summary.Package, s settings.Settings) *Judge {
	return &Judge{Package: pkg, settings: s, heat: heat.NewEstimator(pkg)}
}

const wordsError finding.Rule = "words-an-error"

// OnOrdinaryPath passes work that is done though nothing has gone wrong.
func (j *Judge) OnOrdinaryPath(instr ssa.Instruction) error {
	if j.Paths.Paths(instr.Parent()).Failing(instr.Block()) {
		return failingPath.Because("every path from here fails")
	}
	return nil
}

// MoreThanWording passes work that does more than word an error, which is done once something has failed.
func MoreThanWording(call *ssa.Call, work cost.Cost) error {
	if ir.IsError(call.Type()) && !work.Heavy() {
		return wordsError.Because("it only words an error")
	}
	return nil
}
