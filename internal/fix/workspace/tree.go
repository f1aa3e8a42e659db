package workspace

import (
	"bytes"
	"context"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
)

// A tree is the imports of every Go file below the main modules, whatever its build
// constraints. The go command lists one build at a time, and hides the packages of others.
type tree struct {
	modules map[string]string // the paths of the main modules, by directory
	files   []*treeFile
	imports map[string][]string // of a package's files but its tests, by its path
	linked  map[string][]string // the names of each file that has several
}

type treeFile struct {
	name    string
	pkgPath string
	imports []string
	tags    []string // those that its //go:build line mentions
	// aside means that ./... passes it over, as in a nested module, testdata or _examples.
	// It may import any package, and is not loaded unless it is named.
	aside bool
}

func (f *treeFile) dir() string { return filepath.Dir(f.name) }

// readTree walks the main module, or all those of a go.work file.
func readTree(ctx context.Context, c load.Config) (*tree, error) {
	t := &tree{modules: map[string]string{}, imports: map[string][]string{}, linked: map[string][]string{}}
	modules, _ := load.MainModules(ctx, c) // in GOPATH mode there are none, and only the named packages are known
	for _, m := range modules {
		if m.Dir != "" {
			t.modules[m.Dir] = m.Path
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(t.modules)) {
		t.addDir(dir, t.modules[dir], false)
	}
	return t, context.Cause(ctx)
}

func (t *tree) addDir(dir, pkgPath string, aside bool) {
	entries, _ := os.ReadDir(dir) // what cannot be read cannot be built either
	isModFile := func(entry fs.DirEntry) bool { return entry.Name() == "go.mod" }
	aside = aside || t.modules[dir] == "" && slices.ContainsFunc(entries, isModFile)
	for _, entry := range entries {
		name, base := filepath.Join(dir, entry.Name()), entry.Name()
		hidden := base[0] == '.' || base[0] == '_'
		switch {
		case !entry.IsDir():
			if !hidden && strings.HasSuffix(base, ".go") {
				t.addFile(&treeFile{name: name, pkgPath: pkgPath, aside: aside}, entry)
			}
		case base != "vendor" && base != ".git" && t.modules[name] == "":
			t.addDir(name, path.Join(pkgPath, base), aside || hidden || base == "testdata")
		}
	}
}

// isInternal reports whether the go command keeps other modules from importing a package.
// It does not if the word is in the module's own path: m may import the module m/internal/tools.
func (t *tree) isInternal(pkgPath string) bool {
	within := pkgPath
	for _, modPath := range t.modules {
		if rest, ok := strings.CutPrefix(pkgPath+"/", modPath+"/"); ok && len(rest) < len(within) {
			within = rest
		}
	}
	return slices.Contains(strings.Split(within, "/"), "internal")
}

func (t *tree) addFile(f *treeFile, entry fs.DirEntry) {
	name := f.name
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return
	}
	const mode = parser.ImportsOnly | parser.ParseComments | parser.SkipObjectResolution
	syntax, _ := parser.ParseFile(token.NewFileSet(), name, nil, mode)
	if syntax == nil {
		return
	}
	f.tags = mentionedTags(syntax)
	for _, spec := range syntax.Imports {
		if imported, err := strconv.Unquote(spec.Path.Value); err == nil {
			f.imports = append(f.imports, imported)
		}
	}
	t.files = append(t.files, f)
	if !strings.HasSuffix(name, "_test.go") {
		t.imports[f.pkgPath] = append(t.imports[f.pkgPath], f.imports...)
	}
	if entry.Type()&fs.ModeSymlink != 0 && !f.aside {
		if target, err := filepath.EvalSymlinks(name); err == nil {
			t.linked[target] = append(t.linked[target], name)
		}
	}
}

func mentionedTags(file *ast.File) []string {
	var tags []string
	for _, group := range file.Comments {
		for _, c := range group.List {
			if expr, err := constraint.Parse(c.Text); err == nil && c.Pos() < file.Package {
				expr.Eval(func(tag string) bool { // it visits every tag
					tags = append(tags, tag)
					return false
				})
			}
		}
	}
	return tags
}

// reach adds to seen the packages that paths name, and all that those import.
// It does not go below a package that seen has already.
func (t *tree) reach(paths []string, seen map[string]string, by string) {
	for _, p := range paths {
		if _, ok := seen[p]; !ok {
			seen[p] = by
			t.reach(t.imports[p], seen, by)
		}
	}
}

// importersBeyond maps the path of a package to a file of another directory that
// depends on it and is not in view, and so cannot follow a change of its API.
func (t *tree) importersBeyond(inView map[string]bool) map[string]string {
	hidden := map[string]string{}
	for _, f := range t.files {
		if inView[f.name] {
			continue
		}
		// The rewriter reads the files of a package's own directory itself.
		seen := map[string]string{}
		t.reach(f.imports, seen, path.Join(f.pkgPath, filepath.Base(f.name)))
		for p, by := range seen {
			if p != f.pkgPath && hidden[p] == "" {
				hidden[p] = by
			}
		}
	}
	return hidden
}

// filesImporting returns the names of the files that import a package.
func (t *tree) filesImporting(path string) (names []string) {
	for _, f := range t.files {
		if slices.Contains(f.imports, path) {
			names = append(names, f.name)
		}
	}
	return names
}

// dependents returns the files of the named directories, and of those that depend on one.
func (t *tree) dependents(named map[string]bool) []*treeFile {
	importers := &tree{imports: map[string][]string{}}
	var start []string
	for _, f := range t.files {
		for _, imported := range f.imports {
			importers.imports[imported] = append(importers.imports[imported], f.pkgPath)
		}
		if named[f.dir()] {
			start = append(start, f.pkgPath)
		}
	}
	seen := map[string]string{}
	importers.reach(start, seen, "")
	var files []*treeFile
	for _, f := range t.files {
		if _, ok := seen[f.pkgPath]; ok && (!f.aside || named[f.dir()]) {
			files = append(files, f)
		}
	}
	return files
}

// addLinked gives each new text to the other names of its file too, so that their packages are checked.
func (t *tree) addLinked(texts map[string][]byte) error {
	for target, links := range t.linked {
		names := append([]string{target}, links...)
		var text []byte
		for _, name := range names {
			if own, ok := texts[name]; ok && text != nil && !bytes.Equal(own, text) {
				return fmt.Errorf("%s is a link, and its packages need different changes", name)
			} else if ok {
				text = own
			}
		}
		for _, name := range names {
			if text != nil {
				texts[name] = text
			}
		}
	}
	return nil
}
