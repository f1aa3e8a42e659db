package loggers

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strconv"
	"strings"
)

var placeholder = regexp.MustCompile(`\$\d+|\{[^{}\s]+\}`)

// argumentPrefix makes an identifier of $N.
const argumentPrefix = "_arg"

// ParseGuard reads the guard of a [Logger]. [Argument] and [Package] recognize
// its placeholders. Apart from those it has only constants, operators,
// selections and calls.
func ParseGuard(text string) (ast.Expr, error) {
	guard, err := parser.ParseExpr(placeholder.ReplaceAllStringFunc(text, func(p string) string {
		if p[0] == '$' {
			return argumentPrefix + p[1:]
		}
		return strconv.Quote(p[1 : len(p)-1])
	}))
	if err != nil {
		return nil, fmt.Errorf("the guard is not a Go expression: %w", err)
	}
	if bad := unsupported(guard); bad != nil {
		return nil, fmt.Errorf("a guard cannot contain %s: use $N for an argument, {path}.Name for a member of a package, constants, operators, fields and calls",
			strings.ReplaceAll(types.ExprString(bad), argumentPrefix, "$"))
	}
	return guard, nil
}

// unsupported returns a part of e that a guard may not have, or nil.
func unsupported(e ast.Expr) ast.Expr {
	var parts []ast.Expr
	ok := true
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
	case *ast.Ident:
		_, ok = Argument(e)
		ok = ok || e.Name == "nil" || e.Name == "true" || e.Name == "false"
	case *ast.UnaryExpr:
		_, literal := e.X.(*ast.BasicLit)
		parts, ok = []ast.Expr{e.X}, e.Op == token.NOT || e.Op == token.SUB && literal
	case *ast.BinaryExpr:
		parts = []ast.Expr{e.X, e.Y}
	case *ast.SelectorExpr:
		parts = []ast.Expr{e.X}
	case *ast.CallExpr:
		_, named := e.Fun.(*ast.SelectorExpr)
		parts, ok = append([]ast.Expr{e.Fun}, e.Args...), named && !e.Ellipsis.IsValid()
	default:
		ok = false
	}
	for _, part := range parts {
		if bad := unsupported(part); bad != nil {
			return bad
		}
	}
	if !ok {
		return e
	}
	return nil
}

// Argument returns the N of an identifier that stands for $N.
func Argument(id *ast.Ident) (int, bool) {
	digits, ok := strings.CutPrefix(id.Name, argumentPrefix)
	index, err := strconv.Atoi(digits)
	return index, ok && err == nil
}

// Package returns the path of an operand of a selection that stands for {path}.
func Package(x ast.Expr) (string, bool) {
	lit, ok := x.(*ast.BasicLit)
	if !ok {
		return "", false
	}
	path, err := strconv.Unquote(lit.Value)
	return path, err == nil
}
