package ir

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// An UnseenFile is one that no loaded build has: a test, a file under other
// build tags, or assembly. It has no types, so only its words can be known.
type UnseenFile struct {
	Name string
	Text []byte
}

// words yields every word of the file, even in comments and strings.
func (f UnseenFile) words(yield func(string) bool) {
	separates := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range bytes.FieldsFuncSeq(f.Text, separates) {
		if !yield(string(word)) {
			return
		}
	}
}

// References returns the words that could refer to a declaration of the package with the given name.
// In Go those are identifiers, and exported ones if the file is of another package. Elsewhere any word could.
func (f UnseenFile) References(pkgName string) iter.Seq[string] {
	if !isGoFile(f.Name) {
		return f.words
	}
	return func(yield func(string) bool) {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile(f.Name, -1, len(f.Text)), f.Text, nil, 0)
		own := "" // the first identifier is that of the package clause
		for _, tok, lit := s.Scan(); tok != token.EOF; _, tok, lit = s.Scan() {
			switch {
			case tok != token.IDENT:
			case own == "":
				own = lit
			case own == pkgName || token.IsExported(lit):
				if !yield(lit) {
					return
				}
			}
		}
	}
}

// MaySet reports whether the file mentions a variable of the given name, other than to call it or to start a block with it.
func (f UnseenFile) MaySet(name string) bool {
	if !isGoFile(f.Name) {
		return slices.Contains(slices.Collect(f.words), name)
	}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(f.Name, -1, len(f.Text)), f.Text, nil, 0)
	for follows := false; ; {
		_, tok, lit := s.Scan()
		if mayBeSet := follows && tok != token.LPAREN && tok != token.LBRACE; mayBeSet || tok == token.EOF {
			return mayBeSet
		}
		follows = tok == token.IDENT && lit == name
	}
}

func isGoFile(name string) bool { return strings.HasSuffix(name, ".go") }

// HidesOtherFiles reports whether the driver of a pass tells nothing of the files that
// it does not analyze. Bazel's nogo is one, and is known by its having no ReadFile either.
func HidesOtherFiles(pass *analysis.Pass) bool { return pass.ReadFile == nil }

// unseenBy returns the files of a package that a pass does not analyze.
func unseenBy(pass *analysis.Pass) []string {
	if !HidesOtherFiles(pass) {
		return slices.Concat(pass.IgnoredFiles, pass.OtherFiles)
	}
	analyzed := map[string]bool{}
	for _, file := range pass.Files {
		analyzed[pass.Fset.File(file.FileStart).Name()] = true
	}
	return slices.DeleteFunc(SourcesBeside(pass.Fset, pass.Files), func(name string) bool { return analyzed[name] })
}

// SourcesBeside returns the Go and assembly files in the directory of a package's files, those included.
func SourcesBeside(fset *token.FileSet, files []*ast.File) (names []string) {
	if len(files) == 0 {
		return nil
	}
	dir := filepath.Dir(fset.File(files[0].FileStart).Name())
	entries, _ := os.ReadDir(dir) // with no directory, there is nothing more to know
	for _, entry := range entries {
		name := entry.Name()
		ignored := name[0] == '_' || name[0] == '.' // by the go command
		if ext := filepath.Ext(name); !ignored && (ext == ".go" || ext == ".s") {
			names = append(names, filepath.Join(dir, name))
		}
	}
	return names
}

// Declares reports whether the file is of the package with the given name, and declares name at its top level.
func (f UnseenFile) Declares(pkgName, name string) bool {
	if !isGoFile(f.Name) || !bytes.Contains(f.Text, []byte(name)) {
		return false
	}
	file, _ := parser.ParseFile(token.NewFileSet(), f.Name, f.Text, parser.SkipObjectResolution) // a part will do
	if file.Name.Name != pkgName {
		return false
	}
	found := false
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			found = found || n.Recv == nil && n.Name.Name == name
		case *ast.TypeSpec:
			found = found || n.Name.Name == name
		case *ast.ValueSpec:
			found = found || slices.ContainsFunc(n.Names, func(id *ast.Ident) bool { return id.Name == name })
		}
		return false
	})
	return found
}

// unseenFiles are the package's files under other build tags, and its assembly.
type unseenFiles struct {
	paths []string
	words map[string]bool
	all   bool
}

// Unseen reports whether a file of the package that is not analyzed, such as
// one for another operating system, mentions the name, if only in a comment.
func (p *Package) Unseen(name string) bool {
	u := &p.unseen
	if len(u.paths) == 0 {
		return false
	}
	if u.words == nil {
		u.read()
	}
	return u.all || u.words[name]
}

// HasUnseenFiles reports whether any Go file of the package is not analyzed.
func (p *Package) HasUnseenFiles() bool { return slices.ContainsFunc(p.unseen.paths, isGoFile) }

func (u *unseenFiles) read() {
	u.words = map[string]bool{}
	size := 0
	for _, path := range u.paths {
		if !isGoFile(path) && !strings.HasSuffix(path, ".s") {
			continue
		}
		text, err := os.ReadFile(path) // Pass.ReadFile is nil in some drivers
		if size += len(text); err != nil || size > limits.UnseenFileBytes {
			u.all = true
			return
		}
		for word := range (UnseenFile{path, text}).words {
			u.words[word] = true
		}
	}
}
