package instrument

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// HookPath is the import path of the hook. It is a directory of the standard
// library that has no Go files: every module can import it, whatever its go.mod
// or vendor directory says, and the assembler can run in it.
const HookPath = "container"

// A File is a type-checked source file.
type File struct {
	Name    string // absolute
	Display string // the name to show
	Text    []byte
	Fset    *token.FileSet
	Syntax  *ast.File
	Pkg     *types.Package
	Info    *types.Info
	Cgo     bool // its package uses cgo, so it is only searched for what it refers to
}

// A Result is an instrumented program.
type Result struct {
	Files   map[string][]byte // by File.Name
	Sites   []saved.Site      // the hook knows Sites[i] as i+1
	Thunks  []saved.Thunk     // and Thunks[i] as i; the counts are zero
	Notices []string
}

// A Program is a set of files to instrument together.
type Program struct {
	files []*File
	left  map[ast.Node]string // files and declarations to leave alone, and why

	// These follow from left.
	instrumented map[ast.Node]bool    // files and declarations
	packages     map[string]bool      // instrumented, by path
	functions    map[string]*function // instrumented, by full name
	exposed      map[string]bool      // package-level variables that uninstrumented code mentions
}

// NewProgram prepares to instrument some files.
func NewProgram(files []*File) *Program {
	p := &Program{left: map[ast.Node]string{}}
	p.files = slices.SortedFunc(slices.Values(files), func(a, b *File) int { return cmp.Compare(a.Name, b.Name) })
	for _, f := range p.files {
		for _, decl := range f.Syntax.Decls {
			if why := obstacle(decl); why != "" && !f.Cgo {
				p.left[decl] = why
			}
		}
	}
	return p
}

// obstacle says why a function cannot be instrumented, or returns "".
func obstacle(decl ast.Decl) string {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok || fn.Body == nil {
		return ""
	}
	if fn.Doc != nil {
		for _, comment := range fn.Doc.List {
			switch word, _, _ := strings.Cut(comment.Text, " "); word {
			case "//go:nosplit", "//go:norace", "//go:uintptrescapes", "//go:uintptrkeepalive", "//go:cgo_unsafe_args":
				return "it is marked " + word
			}
		}
	}
	if size(fn.Body) > limits.NodesInProfiledFunc {
		return fmt.Sprintf("it has more than %d syntax nodes", limits.NodesInProfiledFunc)
	}
	return ""
}

func size(n ast.Node) (nodes int) {
	for range ast.Preorder(n) {
		nodes++
	}
	return nodes
}

// Instrument adds the hooks to all that has not been left alone.
func (p *Program) Instrument() *Result {
	for {
		// Callers depend on which callees are instrumented, so a new failure means another pass.
		before := len(p.left)
		p.survey()
		p.instrumented = map[ast.Node]bool{}
		result := &Result{Files: map[string][]byte{}}
		for _, f := range p.files {
			if !f.Cgo && p.left[f.Syntax] == "" {
				result.Files[f.Name] = p.instrumentFile(f, result)
			}
		}
		if len(p.left) == before {
			result.Notices = p.notices()
			return result
		}
	}
}

// LeaveAt leaves alone the declaration at a line of a file or, if the latest
// Instrument did not change that, the file. It reports whether there was either to leave.
func (p *Program) LeaveAt(name string, line int, why string) bool {
	i := slices.IndexFunc(p.files, func(f *File) bool { return f.Name == name })
	if i < 0 || !p.instrumented[p.files[i].Syntax] {
		return false
	}
	f := p.files[i]
	var culprit ast.Node = f.Syntax
	for _, decl := range f.Syntax.Decls {
		if p.instrumented[decl] && f.Fset.Position(decl.Pos()).Line <= line && line <= f.Fset.Position(decl.End()).Line {
			culprit = decl
		}
	}
	p.left[culprit] = cmp.Or(p.left[culprit], why)
	return true
}

// LeavePackage leaves a package alone, and reports whether that changed anything.
func (p *Program) LeavePackage(path, why string) (changed bool) {
	for _, f := range p.files {
		if f.Pkg.Path() == path && !f.Cgo && p.left[f.Syntax] == "" {
			p.left[f.Syntax], changed = why, true
		}
	}
	return changed
}

// survey works out what will be instrumented, and what the rest can see.
func (p *Program) survey() {
	p.packages, p.functions, p.exposed = map[string]bool{}, map[string]*function{}, map[string]bool{}
	for _, f := range p.files {
		if f.Cgo || p.left[f.Syntax] != "" {
			p.expose(f, f.Syntax, true)
			continue
		}
		p.packages[f.Pkg.Path()] = true
		for _, decl := range f.Syntax.Decls {
			if p.left[decl] != "" {
				p.expose(f, decl, true)
			} else if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
				p.functions[f.Info.Defs[fn.Name].(*types.Func).FullName()] = &function{file: f, body: fn.Body}
			}
			for init := range initializers(decl) {
				if init.resultTypes(f) == "" {
					p.expose(f, init.value, false)
				}
			}
		}
	}
}

// expose notes the package-level variables that n mentions.
func (p *Program) expose(f *File, n ast.Node, inLiterals bool) {
	ast.Inspect(n, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok {
			if v, ok := f.Info.ObjectOf(id).(*types.Var); ok && isGlobal(v) {
				p.exposed[globalName(v)] = true
			}
		}
		_, isLiteral := n.(*ast.FuncLit)
		return inLiterals || !isLiteral
	})
}

// covers reports whether pkg is instrumented.
func (p *Program) covers(pkg *types.Package) bool { return pkg != nil && p.packages[pkg.Path()] }

// isExposed reports whether uninstrumented code may read a package-level variable.
func (p *Program) isExposed(v *types.Var) bool {
	return isGlobal(v) && (!p.covers(v.Pkg()) || p.exposed[globalName(v)])
}

func isGlobal(v *types.Var) bool {
	return v.Pkg() != nil && !v.IsField() && v.Pkg().Scope().Lookup(v.Name()) == v
}

func globalName(v *types.Var) string { return v.Pkg().Path() + "." + v.Name() }

func (p *Program) notices() []string {
	notices := map[string]bool{}
	for _, f := range p.files {
		if f.Cgo {
			notices["package "+f.Pkg.Path()+" is not instrumented: it uses cgo"] = true
		} else if why := p.left[f.Syntax]; why != "" {
			notices[f.Display+" is not instrumented: "+why] = true
			continue
		}
		for _, decl := range f.Syntax.Decls {
			if why := p.left[decl]; why != "" {
				line := f.Fset.PositionFor(decl.Pos(), false).Line
				notices[fmt.Sprintf("%s:%d: %s is not instrumented: %s", f.Display, line, f.declName(decl), why)] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(notices))
}
