package rewrite

import (
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// unseenMention returns a file in the directory of view that no view has and that
// mentions name, or "". Such files are tests, other builds, and other languages.
func (p *Program) unseenMention(view *Package, name string) string {
	for _, filename := range p.unseenFiles(view) {
		if words, err := p.wordsOf(view, filename); err != nil || words[name] {
			return filepath.Base(filename)
		}
	}
	return ""
}

func (p *Program) unseenFiles(view *Package) []string {
	p.allFiles()
	names := slices.Concat(view.IgnoredFiles, view.OtherFiles)
	// No driver tells a package about its external tests.
	if len(view.Files) > 0 {
		dir := filepath.Dir(p.fset.File(view.Files[0].FileStart).Name())
		entries, _ := os.ReadDir(dir) // with no directory, the lists above are all there is to know
		for _, entry := range entries {
			name := entry.Name()
			if (strings.HasSuffix(name, ".go") || strings.HasSuffix(name, ".s")) && name[0] != '_' && name[0] != '.' {
				names = append(names, filepath.Join(dir, name))
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return p.byName[name] != nil })
}

// wordsOf returns the names in a file that could refer to the package of view.
// In Go, those are outside comments and strings, and exported if the file is of another package.
func (p *Program) wordsOf(view *Package, filename string) (map[string]bool, error) {
	data, err := p.read(filename)
	if err != nil {
		return nil, err
	}
	words := map[string]bool{}
	if !strings.HasSuffix(filename, ".go") {
		separates := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
		for word := range strings.FieldsFuncSeq(string(data), separates) {
			words[word] = true
		}
		return words, nil
	}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(filename, -1, len(data)), data, nil, 0)
	pkgName := ""
	for _, tok, lit := s.Scan(); tok != token.EOF; _, tok, lit = s.Scan() {
		switch {
		case tok != token.IDENT:
		case pkgName == "":
			pkgName = lit
		case pkgName == view.Types.Name() || token.IsExported(lit):
			words[lit] = true
		}
	}
	return words, nil
}
