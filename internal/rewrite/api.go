package rewrite

import (
	"errors"
	"go/ast"
)

// DelayOptions configure Delay.
type DelayOptions struct {
	// MustGain refuses a thunk that would at once be forced anyway.
	MustGain bool
	// Also lists further expressions to delay in the same change. One that cannot be is left as it is.
	Also []ast.Expr
}

var errNotYet = errors.New("retyping is not written yet")

// Delay turns e into a thunk.
func (p *Program) Delay(e ast.Expr, s Safety, o DelayOptions) (*Change, error) { return nil, errNotYet }

// Undelay evaluates a Delay in place.
func (p *Program) Undelay(call *ast.CallExpr) (*Change, error) { return nil, errNotYet }

// Discard removes a thunk that nothing forces.
func (p *Program) Discard(call *ast.CallExpr) (*Change, error) { return nil, errNotYet }
