package stdlib

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// registers reports whether a call, made by an init function, tells another package of something.
func registers(call *ast.CallExpr) bool {
	name := types.ExprString(call.Fun)
	return strings.Contains(name, ".Register") || strings.HasPrefix(name, "http.Handle") || strings.HasPrefix(name, "flag.")
}

func TestInitsAgainstTheSource(t *testing.T) {
	const mode = packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedSyntax | packages.NeedFiles
	pkgs, err := packages.Load(&packages.Config{Mode: mode}, slices.Concat(quietPaths, []string{"net/http", "image/gif"})...)
	if err != nil {
		t.Fatal(err)
	}
	noisy := map[*packages.Package]bool{}
	for pkg := range packages.Postorder(pkgs) {
		for _, file := range pkg.Syntax {
			for _, decl := range file.Decls {
				if fn, ok := decl.(*ast.FuncDecl); ok && fn.Name.Name != "init" {
					continue
				}
				for n := range ast.Preorder(decl) {
					call, ok := n.(*ast.CallExpr)
					noisy[pkg] = noisy[pkg] || ok && registers(call)
				}
			}
		}
	}
	for _, pkg := range pkgs {
		below := slices.Collect(packages.Postorder([]*packages.Package{pkg}))
		if is := slices.ContainsFunc(below, func(p *packages.Package) bool { return noisy[p] }); is == StartsQuietly(pkg.PkgPath) {
			t.Errorf("%s: registers something: %t; listed as quiet: %t", pkg.PkgPath, is, is)
		}
		for dependency := range dependents {
			has := slices.ContainsFunc(below, func(p *packages.Package) bool { return p.PkgPath == dependency })
			if DependsOn(pkg.PkgPath, dependency) && !has {
				t.Errorf("%s does not depend on %s", pkg.PkgPath, dependency)
			}
		}
	}
}
