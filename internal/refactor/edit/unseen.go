package edit

import (
	"os"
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

// UnseenFiles returns the files beside a view that no view has: tests, other builds, and other languages.
func (p *Program) UnseenFiles(view *Package) []string {
	names := slices.Concat(view.IgnoredFiles, view.OtherFiles)
	// No driver tells a package about its external tests.
	if len(view.Files) > 0 {
		dir := filepath.Dir(p.fset.File(view.Files[0].FileStart).Name())
		entries, _ := os.ReadDir(dir) // with no directory, the lists above are all there is to know
		for _, entry := range entries {
			name := entry.Name()
			ignored := name[0] == '_' || name[0] == '.' // by the go command
			if ext := filepath.Ext(name); !ignored && (ext == ".go" || ext == ".s") {
				names = append(names, filepath.Join(dir, name))
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return p.byName[name] != nil })
}

// NamesIn returns the names in an unseen file that could refer to the package of view.
func (p *Program) NamesIn(view *Package, filename string) ([]string, error) {
	data, err := p.read(filename)
	return slices.Collect(ir.UnseenFile{Name: filename, Text: data}.References(view.Types.Name())), err
}
