package tune

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// An address finds a call again after other changes have moved it, and have put
// forces into it.
type address struct {
	decl   int    // among the file's declarations, imports aside
	callee string // the last name in the function's expression
	nth    int    // among the declaration's calls of that name
}

// addressOf returns the address of a site in the text that was profiled.
func addressOf(fset *token.FileSet, file *ast.File, site saved.Site) (address, bool) {
	is := func(pos token.Pos, line, col int) bool {
		posn := fset.PositionFor(pos, false)
		return posn.Line == line && posn.Column == col
	}
	for i, decl := range declarations(file) {
		seen := make(map[string]int)
		for _, call := range calls(decl) {
			name := calleeName(call.Fun)
			if is(call.Pos(), site.Line, site.Col) && is(call.End(), site.EndLine, site.EndCol) {
				return address{i, name, seen[name]}, true
			}
			seen[name]++
		}
	}
	return address{}, false
}

// find returns the call, or nil if it is gone.
func (a address) find(file *ast.File) *ast.CallExpr {
	decls := declarations(file)
	if a.decl >= len(decls) {
		return nil
	}
	named := slices.DeleteFunc(calls(decls[a.decl]), func(c *ast.CallExpr) bool { return calleeName(c.Fun) != a.callee })
	if a.nth >= len(named) {
		return nil
	}
	return named[a.nth]
}

func declarations(file *ast.File) []ast.Decl {
	return slices.DeleteFunc(slices.Clone(file.Decls), func(decl ast.Decl) bool {
		general, ok := decl.(*ast.GenDecl)
		return ok && general.Tok == token.IMPORT
	})
}

// calls lists calls by their ends. That is the order in which they run, which
// stays the same when an operand is moved to a statement before its call.
func calls(decl ast.Decl) []*ast.CallExpr {
	var all []*ast.CallExpr
	for n := range ast.Preorder(decl) {
		if call, ok := n.(*ast.CallExpr); ok {
			all = append(all, call)
		}
	}
	slices.SortFunc(all, func(a, b *ast.CallExpr) int { return int(a.End() - b.End()) })
	return all
}

func calleeName(fun ast.Expr) string {
	switch fun := ast.Unparen(fun).(type) {
	case *ast.SelectorExpr:
		return fun.Sel.Name
	case *ast.IndexExpr:
		return calleeName(fun.X)
	case *ast.IndexListExpr:
		return calleeName(fun.X)
	case *ast.CallExpr:
		if force, ok := fun.Fun.(*ast.SelectorExpr); ok && force.Sel.Name == "Force" {
			return calleeName(force.X)
		}
		return calleeName(fun.Fun) + "()"
	case *ast.FuncLit:
		return "func"
	default:
		return types.ExprString(fun)
	}
}
