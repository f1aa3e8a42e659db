package edit

import (
	"go/ast"
	"maps"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// UnseenMention returns a file in the directory of view that no view has and that
// mentions name, or "".
func (p *Program) UnseenMention(view *Package, name string) string {
	for _, filename := range p.UnseenFiles(view) {
		if names, err := p.NamesIn(view, filename); err != nil || slices.Contains(names, name) {
			return filepath.Base(filename)
		}
	}
	return ""
}

// UnseenSetter returns a file that no view has, and that may assign a package variable of view, or "".
func (p *Program) UnseenSetter(view *Package, name string) string {
	files := p.UnseenFiles(view)
	if ast.IsExported(name) && p.opts.FilesImporting != nil {
		files = append(files, p.opts.FilesImporting(view.Types.Path())...)
	}
	for _, filename := range files {
		if p.byName[filename] != nil {
			continue
		}
		if data, err := p.read(filename); err != nil || (ir.UnseenFile{Name: filename, Text: data}).MaySet(name) {
			return filepath.Base(filename)
		}
	}
	return ""
}

// UnseenFiles returns the files beside a view that no view has: tests, other builds, and other languages.
func (p *Program) UnseenFiles(view *Package) []string {
	// No driver tells a package about its external tests.
	names := slices.Concat(view.IgnoredFiles, view.OtherFiles, ir.SourcesBeside(p.fset, view.Files))
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return p.byName[name] != nil })
}

// NamesIn returns the names in an unseen file that could refer to the package of view.
func (p *Program) NamesIn(view *Package, filename string) ([]string, error) {
	data, err := p.read(filename)
	return slices.Collect(ir.UnseenFile{Name: filename, Text: data}.References(view.Types.Name())), err
}

// declaredUnseen reports whether an unseen file declares name in the package of view.
func (p *Program) declaredUnseen(view *Package, name string) bool {
	return slices.ContainsFunc(p.UnseenFiles(view), func(filename string) bool {
		data, err := p.read(filename)
		return err == nil && ir.UnseenFile{Name: filename, Text: data}.Declares(view.Types.Name(), name)
	})
}

// UnhashedFiles ends the reason for a refusal under [Program.ThisBuildOnly].
const UnhashedFiles = "files of other builds, which this driver does not keep track of"

// checkUnhashed refuses a change that a file which the driver does not track could be at odds with:
// one that alters a function's declaration, or adds a name to the package. Package slots guards the types.
func (ed *Editor) checkUnhashed() error {
	if !ed.Prog.ThisBuildOnly {
		return nil
	}
	for _, pos := range slices.Sorted(maps.Keys(ed.claims)) {
		if f := ed.Prog.FileAt(pos); f != nil {
			if decl, ok := f.declAt(pos).Node().(*ast.FuncDecl); ok && decl.Name.Pos() == pos {
				return BeyondReach("%s may be called in %s", decl.Name.Name, UnhashedFiles)
			}
		}
	}
	for name := range ed.names {
		if f := ed.Prog.FileAt(name.within); f != nil && name.within == f.Syntax.FileStart {
			return BeyondReach("a new name in the package may clash with %s", UnhashedFiles)
		}
	}
	return nil
}
