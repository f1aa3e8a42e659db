package ir

import (
	"bytes"
	"go/scanner"
	"go/token"
	"iter"
	"os"
	"slices"
	"strings"
	"unicode"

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

func isGoFile(name string) bool { return strings.HasSuffix(name, ".go") }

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
