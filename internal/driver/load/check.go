package load

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"strings"
)

// maxErrors bounds the errors reported for one package.
const maxErrors = 10

// Sources holds file contents by name. A file that is not in it is read from disk.
type Sources map[string][]byte

// ReadFile returns the content of the named file.
func (s Sources) ReadFile(name string) ([]byte, error) {
	if content, ok := s[name]; ok {
		return content, nil
	}
	return os.ReadFile(name)
}

// Checked is a package with its syntax and types.
type Checked struct {
	*Package
	Fset    *token.FileSet
	Syntax  []*ast.File
	Types   *types.Package
	Info    *types.Info
	Sources Sources
}

// Check parses and type-checks p.
func (p *Package) Check(fset *token.FileSet, sources Sources, imp types.Importer) (*Checked, error) {
	syntax, err := p.parse(fset, sources, parser.ParseComments)
	if err != nil {
		return nil, err
	}
	return p.CheckSyntax(fset, syntax, sources, imp)
}

// CheckSyntax type-checks p from files that have been parsed from sources.
func (p *Package) CheckSyntax(fset *token.FileSet, syntax []*ast.File, sources Sources, imp types.Importer) (*Checked, error) {
	info := &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue),
		Defs:         make(map[*ast.Ident]types.Object),
		Uses:         make(map[*ast.Ident]types.Object),
		Implicits:    make(map[ast.Node]types.Object),
		Instances:    make(map[*ast.Ident]types.Instance),
		Scopes:       make(map[ast.Node]*types.Scope),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection),
		FileVersions: make(map[*ast.File]string),
	}
	pkg, err := p.check(fset, syntax, &types.Config{Importer: imp}, info)
	if err != nil {
		return nil, err
	}
	return &Checked{Package: p, Fset: fset, Syntax: syntax, Types: pkg, Info: info, Sources: sources}, nil
}

// CheckAPI type-checks the declarations of p, and none of its function bodies.
func (p *Package) CheckAPI(fset *token.FileSet, sources Sources, imp types.Importer) (*types.Package, error) {
	syntax, err := p.parse(fset, sources, 0)
	if err != nil {
		return nil, err
	}
	return p.check(fset, syntax, &types.Config{Importer: imp, IgnoreFuncBodies: true, FakeImportC: p.rawCgo}, nil)
}

// Sizes returns the sizes of types on the architecture that p is built for.
func (p *Package) Sizes() types.Sizes { return types.SizesFor("gc", p.Arch) }

func (p *Package) parse(fset *token.FileSet, sources Sources, mode parser.Mode) ([]*ast.File, error) {
	var syntax []*ast.File
	var errs []error
	var blamed []string
	for _, name := range p.Files {
		content, err := sources.ReadFile(name)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(fset, name, content, mode|parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			err = list[0] // the others mostly follow from it
		}
		if err != nil {
			errs, blamed = append(errs, err), append(blamed, name)
		}
		syntax = append(syntax, file)
	}
	if len(errs) > 0 {
		return nil, &BuildError{joinErrors(errs), blamed}
	}
	return syntax, nil
}

func (p *Package) check(fset *token.FileSet, syntax []*ast.File, conf *types.Config, info *types.Info) (*types.Package, error) {
	var errs []error
	var blamed []string
	var below error // says more than the errors that follow from it
	importer := conf.Importer
	conf.Importer = importerFunc(func(path string) (*types.Package, error) {
		dep, err := importer.Import(path)
		below = cmp.Or(below, err)
		return dep, err
	})
	conf.GoVersion, conf.Sizes = p.GoVersion, p.Sizes()
	conf.Error = func(err error) {
		// With a faked package C, declarations that use it need not check.
		if conf.FakeImportC {
			return
		}
		errs = append(errs, err)
		if at, ok := errors.AsType[types.Error](err); ok && !strings.HasPrefix(at.Msg, "\t") { // which goes on from the last
			blamed = append(blamed, fset.PositionFor(at.Pos, false).Filename)
		}
	}
	pkg, _ := conf.Check(p.Path, fset, syntax, info) // conf.Error has seen the error
	if err := cmp.Or(below, p.explainVersion(joinErrors(errs))); err != nil {
		return nil, &BuildError{err, blamed}
	}
	return pkg, nil
}

// explainVersion says what to do about code that is newer than this binary's go/types.
func (p *Package) explainVersion(err error) error {
	if err != nil && strings.Contains(err.Error(), "requires newer Go version") {
		return fmt.Errorf("%w\n\tbuild lazyvet again with %s or later", err, p.GoVersion)
	}
	return err
}

func joinErrors(errs []error) error {
	if extra := len(errs) - maxErrors; extra > 0 {
		errs = append(errs[:maxErrors], fmt.Errorf("\tand %d more errors", extra))
	}
	return errors.Join(errs...)
}
