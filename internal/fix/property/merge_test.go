package property

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// A merger turns one version of a program into files of a package that many programs share, since
// the compiler spends far more on starting a package than on a small program. It gives each
// package-level name a suffix, and takes out the imports between the program's packages:
//
//	kit.Render(n)  ->  Render_new7_0(n)
//
// It also puts a clock that only Toil advances in place of the real one; see fakeClock.
type merger struct {
	suffix   string
	sources  map[string][]byte
	library  map[string]*types.Package
	fset     *token.FileSet
	own      map[string]*types.Package
	suffixes map[*types.Package]string
	files    []string // in the order of initialization
}

const fakeClock = `
var ticks atomic.Int64

func fakeNow() time.Time { return time.Unix(ticks.Load(), 0) }

func fakeSince(t time.Time) time.Duration { return fakeNow().Sub(t) }
`

// merge type-checks the package in dir, with those that it imports. It returns their files, and the new name of Run.
func merge(dir, suffix string, sources map[string][]byte, library *Library) (files []string, run string, err error) {
	m := &merger{
		suffix: suffix, sources: sources, library: library.Packages, fset: token.NewFileSet(),
		own: map[string]*types.Package{}, suffixes: map[*types.Package]string{},
	}
	pkg, err := m.Import(Module + "/" + dir)
	return m.files, "Run" + m.suffixes[pkg], err
}

func (m *merger) Import(path string) (*types.Package, error) {
	dir, isOwn := strings.CutPrefix(path, Module+"/")
	switch {
	case m.own[path] != nil:
		return m.own[path], nil
	case m.library[path] != nil:
		return m.library[path], nil
	case !isOwn:
		return nil, fmt.Errorf("%s is not loaded", path)
	}
	text := m.sources[fileOf(dir)]
	file, err := parser.ParseFile(m.fset, fileOf(dir), text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	pkg, err := (&types.Config{Importer: m}).Check(path, m.fset, []*ast.File{file}, info)
	if err != nil {
		return nil, err
	}
	m.own[path], m.suffixes[pkg] = pkg, m.suffix+"_"+strconv.Itoa(len(m.files))
	m.files = append(m.files, m.rewrite(file, string(text), info))
	return pkg, nil
}

func (m *merger) rewrite(file *ast.File, text string, info *types.Info) string {
	var out strings.Builder
	done, end := 0, ""
	replace := func(from, to token.Pos, with string) {
		out.WriteString(text[done:from-file.FileStart] + with)
		done = int(to - file.FileStart)
	}
	replace(file.Name.Pos(), file.Name.End(), "main")
	var toil *ast.BlockStmt
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ImportSpec:
			if strings.HasPrefix(n.Path.Value[1:], Module) {
				replace(n.Pos(), n.End(), `_ "fmt"`)
			}
			return false
		case *ast.FuncDecl:
			if n.Name.Name == "Toil" {
				toil = n.Body
			}
		case *ast.BlockStmt:
			if n == toil {
				replace(n.Lbrace, n.Lbrace+1, "{ ticks.Add(1);")
			}
		case *ast.SelectorExpr:
			id, _ := n.X.(*ast.Ident)
			pkg, qualified := info.Uses[id].(*types.PkgName)
			if qualified && m.suffixes[pkg.Imported()] != "" {
				replace(n.Pos(), n.Sel.Pos(), "")
			} else if qualified && pkg.Imported().Path() == "time" && (n.Sel.Name == "Now" || n.Sel.Name == "Since") {
				replace(n.Pos(), n.Sel.Pos(), "fake")
				end = "\nvar _ " + id.Name + ".Time\n"
			}
		case *ast.Ident:
			if suffix := m.suffixOf(info.ObjectOf(n)); suffix != "" {
				replace(n.End(), n.End(), suffix)
			}
		}
		return true
	})
	return out.String() + text[done:] + end
}

func (m *merger) suffixOf(obj types.Object) string {
	if field, ok := obj.(*types.Var); ok && field.Embedded() { // it has the name of its type
		t := field.Type()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		obj = t.(*types.Named).Obj()
	}
	if obj == nil || obj.Pkg() == nil || obj.Pkg().Scope().Lookup(obj.Name()) != obj {
		return ""
	}
	return m.suffixes[obj.Pkg()]
}
