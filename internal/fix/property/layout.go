package property

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A tier is a part of a program's code. It mentions only its own and earlier tiers.
type tier int

const (
	kitTier    tier = iota // the helpers
	pluginTier             // helpers whose package does something when it is imported
	workTier               // the functions with the checks' shapes
	mainTier               // Run, and the helpers that only it knows
	tiers
)

// A layout gives the directory of each tier.
type layout [tiers]string

var layouts = []layout{
	{},
	{},
	{},
	{"internal/kit", "internal/plug", "", ""},
	{"kit", "plug", "", ""},
	{"internal/work", "internal/work", "internal/work", ""},
	{"work", "work", "work", ""},
	{"kit", "plug", "work", ""},
}

var usualImports = []string{
	"bytes", "cmp", "container/list", "context", "encoding/json", "encoding/xml", "errors", "flag", "fmt", "io", "iter", "log", "log/slog",
	"maps", "os", "reflect", "slices", "sort", "strconv", "strings", "sync", "sync/atomic", "text/template", "time", "unsafe",
	"github.com/lazyvet/lazyvet/lazy",
}

// assemble deals the code out to packages.
func (g *generator) assemble(root string) (*Program, error) {
	p := &Program{Files: map[string][]byte{}, Work: fileOf(path.Join(root, g.layout[workTier]))}
	known := slices.Clone(usualImports)
	for _, s := range g.set {
		p.Scenes, known = append(p.Scenes, s.name), append(known, s.imports...)
	}
	l := &linker{imports: map[string]string{}, homes: map[string]string{}}
	for _, importPath := range known {
		l.imports[path.Base(strings.TrimSuffix(importPath, "/v2"))] = importPath
	}
	code := map[string]string{}
	for tier, text := range g.code {
		dir := path.Join(root, g.layout[tier])
		if text != "" && code[dir] == "" {
			p.Packages = append(p.Packages, dir)
		}
		code[dir] = text + code[dir]
	}
	for _, dir := range p.Packages {
		name := path.Base(dir)
		if dir == root && g.rand.IntN(4) > 0 { // of which the analysis may assume more
			name, code[dir] = "main", "func main() { Run() }\n\n"+code[dir]
		}
		var err error
		if p.Files[fileOf(dir)], err = l.source(dir, name, code[dir]); err != nil {
			return nil, fmt.Errorf("%s: %w in:\n%s", dir, err, code[dir])
		}
	}
	return p, nil
}

func fileOf(dir string) string { return dir + "/code.go" }

// A linker gives each package the qualifiers and imports by which it reaches the earlier ones.
type linker struct {
	imports map[string]string // paths, by their packages' names
	homes   map[string]string // the names of packages, by what they export
}

func (l *linker) source(dir, name, code string) ([]byte, error) {
	clause := "package " + name + "\n\n"
	code = clause + code
	file, err := parser.ParseFile(token.NewFileSet(), "", code, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var body strings.Builder
	var imports []string
	done := len(clause)
	ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if !ok || isMember(id, stack[len(stack)-1]) {
			return true
		}
		pkg := l.homes[id.Name]
		if pkg != "" {
			offset := int(id.Pos() - file.FileStart)
			body.WriteString(code[done:offset] + pkg + ".")
			done = offset
		} else if _, selects := stack[len(stack)-1].(*ast.SelectorExpr); selects {
			pkg = id.Name
		}
		if l.imports[pkg] != "" {
			imports = append(imports, strconv.Quote(l.imports[pkg]))
		}
		return true
	})
	l.imports[name] = Module + "/" + dir
	for _, id := range declaredNames(file) {
		if id.IsExported() {
			l.homes[id.Name] = name
		}
	}
	slices.Sort(imports)
	return format.Source(fmt.Appendf(nil, "%simport (\n%s\n)\n\n%s%s", clause, strings.Join(slices.Compact(imports), "\n"), &body, code[done:]))
}

// isMember reports whether id names a field or a method.
func isMember(id *ast.Ident, parent ast.Node) bool {
	switch parent := parent.(type) {
	case *ast.SelectorExpr:
		return parent.Sel == id
	case *ast.KeyValueExpr:
		return parent.Key == id
	case *ast.FuncDecl:
		return parent.Name == id
	case *ast.Field:
		return slices.Contains(parent.Names, id)
	}
	return false
}

func declaredNames(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Recv == nil {
				names = append(names, n.Name)
			}
		case *ast.TypeSpec:
			names = append(names, n.Name)
		case *ast.ValueSpec:
			names = append(names, n.Names...)
		}
	}
	return names
}
