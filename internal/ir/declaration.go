package ir

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// Declaration returns the name and start of the function or variable whose declaration holds pos.
func Declaration(files []*ast.File, pos token.Pos) (string, token.Pos) {
	holds := func(n ast.Node) bool { return n.Pos() <= pos && pos < n.End() }
	for _, file := range files {
		if !holds(file) {
			continue
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if holds(decl) {
					return declaredName(decl), decl.Pos()
				}
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					if spec, ok := spec.(*ast.ValueSpec); ok && holds(spec) {
						return spec.Names[0].Name, spec.Pos()
					}
				}
			}
		}
	}
	return "", token.NoPos
}

func declaredName(decl *ast.FuncDecl) string {
	if decl.Recv.NumFields() == 0 {
		return decl.Name.Name
	}
	receiver, _, _ := strings.Cut(types.ExprString(decl.Recv.List[0].Type), "[")
	return strings.Trim(receiver, "(*)") + "." + decl.Name.Name
}
