package rewrite

import (
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// unseenMention returns a file in the directory of view that no view has and that
// mentions name, or "". Such files are tests, other builds, and other languages.
func (p *Program) unseenMention(view *Package, name string) string {
	for _, filename := range p.unseenFiles(view) {
		data, err := p.read(filename)
		if err != nil || mentions(filename, data, name) {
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

// mentions reports whether a file holds name as a word: in Go, outside comments and strings.
func mentions(filename string, data []byte, name string) bool {
	if !strings.Contains(string(data), name) {
		return false
	}
	if !strings.HasSuffix(filename, ".go") {
		return true
	}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(filename, -1, len(data)), data, nil, 0)
	for {
		switch _, tok, lit := s.Scan(); {
		case tok == token.EOF:
			return false
		case tok == token.IDENT && lit == name:
			return true
		}
	}
}
