package rewrite

import (
	"go/ast"
	"testing"
)

func delayMarked(p *Program, c *testCase, exprs []ast.Expr) (*Change, error) {
	return p.DelayAll(exprs, fakeSafety{}, DelayOptions{MustGain: !c.has("always")})
}

func undelayMarked(p *Program, _ *testCase, exprs []ast.Expr) (*Change, error) {
	return p.Undelay(exprs[0].(*ast.CallExpr))
}

func discardMarked(p *Program, _ *testCase, exprs []ast.Expr) (*Change, error) {
	return p.Discard(exprs[0].(*ast.CallExpr))
}

func nameMarked(p *Program, _ *testCase, exprs []ast.Expr) (*Change, error) {
	change, err := p.NameResults(exprs[0].(*ast.CallExpr))
	if change == nil && err == nil {
		err = noGain.Because("nothing to name")
	}
	return change, err
}

func TestNameResults(t *testing.T)    { runCases(t, "nameresults.txtar", nameMarked) }
func TestDelay(t *testing.T)          { runCases(t, "delay.txtar", delayMarked) }
func TestDelaySnapshots(t *testing.T) { runCases(t, "delaysnapshot.txtar", delayMarked) }
func TestDelayRefusals(t *testing.T)  { runCases(t, "delayrefuse.txtar", delayMarked) }
func TestUndelay(t *testing.T)        { runCases(t, "undelay.txtar", undelayMarked) }
func TestDiscard(t *testing.T)        { runCases(t, "discard.txtar", discardMarked) }
