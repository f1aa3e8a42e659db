package edit

import (
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"reflect"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// Safety answers questions about effects. A verdict's text is the reason shown to the user.
// It speaks of memory only: local variables are the rewriter's own business.
type Safety interface {
	// MayDrop reports whether n need never run.
	MayDrop(n ast.Node) finding.Verdict
	// MayCross reports whether moved, which may be dropped, gives the same result after over as before it.
	MayCross(moved, over ast.Node) finding.Verdict
	// MayRunLater reports whether e may run at any later time, or never,
	// provided that the operands now are evaluated in place.
	MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict)
}

// A Package is one type-checked view of a package.
// Test variants and other build tags are further views.
//
// Info needs Types, Defs, Uses, Implicits, Instances, Selections, Scopes and FileVersions.
// A view that imports another must import a types.Package that was checked from source into
// the same FileSet, because declarations are matched across views by file name and offset.
type Package struct {
	Files []*ast.File
	Types *types.Package
	Info  *types.Info
	// IgnoredFiles names the package's Go files that this view leaves out, by build tags.
	IgnoredFiles []string
	// OtherFiles names its files in other languages, such as assembly.
	OtherFiles []string
}

// Options configure a Program.
type Options struct {
	// API allows changes to declarations that other modules can import.
	API bool
	// ReadFile returns the text from which a file was parsed. The default is os.ReadFile.
	ReadFile func(name string) ([]byte, error)
	// MayEdit reports whether a file may change. The default allows every file in view.
	MayEdit func(name string) bool
	// MayImportLazy reports whether a package can import lazy with no new requirement.
	// The default reads the go.mod above the package's files.
	MayImportLazy func(*Package) bool
	// LoggerDoubts returns the reasons, anywhere in the program, not to write the guards of a logging library.
	LoggerDoubts func() (loggers.Doubts, error)
	// HiddenImporter names a package of the same module or workspace that imports the given
	// one and is not in view, or returns "". The default takes all importers to be in view.
	HiddenImporter func(path string) string
	// FilesImporting lists the files of the module or workspace that import a package, in view or not.
	FilesImporting func(path string) []string
	// IsInternal reports whether other modules cannot import a package. The default goes by its path.
	IsInternal func(path string) bool
}

// A Program is the code that rewrites may read and edit. It is not safe for concurrent use.
type Program struct {
	fset  *token.FileSet
	Views []*Package
	Reach settings.Reach // how far the edits of one change may go
	// ThisBuildOnly means that the driver does not show the files that the build leaves out,
	// or would repeat a change after one of them has been edited or added.
	ThisBuildOnly bool
	opts          Options

	files    []*File                 // one for each file of each view
	byName   map[string][]*File      // the first of each name gives the canonical positions
	byToken  map[*token.File][]*File // views may share syntax
	contents map[string][]byte
	lazyOK   map[*Package]bool
	cached   map[reflect.Type]any // see Cached
}

// LoggerDoubts returns those that the packages around the views raise, as far as the driver knows them.
func (p *Program) LoggerDoubts() (loggers.Doubts, error) {
	if p.opts.LoggerDoubts == nil {
		return nil, nil
	}
	return p.opts.LoggerDoubts()
}

// NewProgram returns a program whose changes may edit all the views.
func NewProgram(fset *token.FileSet, views []*Package, o Options) *Program {
	if o.ReadFile == nil {
		o.ReadFile = os.ReadFile
	}
	if o.IsInternal == nil {
		o.IsInternal = func(path string) bool { return strings.Contains("/"+path+"/", "/internal/") }
	}
	p := &Program{
		fset: fset, Views: views, Reach: settings.InProgram, opts: o,
		byName: map[string][]*File{}, byToken: map[*token.File][]*File{},
		contents: map[string][]byte{}, lazyOK: map[*Package]bool{}, cached: map[reflect.Type]any{},
	}
	for _, view := range views {
		for _, syntax := range view.Files {
			p.addFile(view, syntax)
		}
	}
	return p
}

// ForPass returns a program that sees the package of the pass alone. It is cheap.
func ForPass(pass *analysis.Pass, reach settings.Reach) *Program {
	view := &Package{
		Files: pass.Files, Types: pass.Pkg, Info: pass.TypesInfo,
		IgnoredFiles: pass.IgnoredFiles, OtherFiles: pass.OtherFiles,
	}
	p := NewProgram(pass.Fset, []*Package{view}, Options{ReadFile: func(name string) ([]byte, error) {
		// Pass.ReadFile knows a driver's overlay, but only the files of the pass.
		if pass.ReadFile != nil {
			if data, err := pass.ReadFile(name); err == nil {
				return data, nil
			}
		}
		return os.ReadFile(name)
	}})
	p.Reach = min(reach, settings.InPackage)
	p.ThisBuildOnly = ir.HidesOtherFiles(pass)
	return p
}

// Cached returns the program's one T, which is built on first use.
func Cached[T any](p *Program, build func(*Program) T) T {
	key := reflect.TypeFor[T]()
	if p.cached[key] == nil {
		p.cached[key] = build(p)
	}
	return p.cached[key].(T)
}

// MayChangeAPI reports whether the exported names of a package are free to change, as far as other modules go.
func (p *Program) MayChangeAPI(path string) bool {
	return p.opts.API || p.opts.IsInternal(path)
}

// HiddenImporter names a package of the module that imports the given one and is not in view, or returns "".
func (p *Program) HiddenImporter(path string) string {
	if p.opts.HiddenImporter == nil {
		return ""
	}
	return p.opts.HiddenImporter(path)
}
