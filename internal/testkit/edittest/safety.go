package edittest

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/lazyvet/lazyvet/internal/finding"
)

// Safety judges by name: a call of noisy cannot wait, and a call of now, a receive
// and a field called live must be evaluated in place.
type Safety struct{}

// ByName is the rule of a verdict that a test makes up.
const ByName finding.Rule = "by-name"

// MayDrop refuses code that mentions noisy.
func (s Safety) MayDrop(n ast.Node) finding.Verdict {
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && id.Name == "noisy" {
			return ByName.Seen("noisy has an effect")
		}
	}
	return finding.Verdict{}
}

// MayCross refuses to cross code that mentions noisy.
func (s Safety) MayCross(_, over ast.Node) finding.Verdict { return s.MayDrop(over) }

// MayRunLater refuses like MayDrop, and names what must be evaluated in place.
func (s Safety) MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if types.ExprString(n.Fun) == "now" {
				now = append(now, n)
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				now = append(now, n)
			}
		case *ast.SelectorExpr:
			if n.Sel.Name == "live" {
				now = append(now, n)
			}
		}
	}
	return now, s.MayDrop(e)
}
