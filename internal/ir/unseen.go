package ir

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"unicode"
)

// maxUnseenBytes bounds the reading of files that the build leaves out. Past
// it, they are taken to mention every name.
const maxUnseenBytes = 1 << 20

// unseenFiles are the package's files under other build tags, and its assembly.
type unseenFiles struct {
	paths []string
	words map[string]bool
	all   bool
}

// Unseen reports whether a file of the package that is not analyzed, such as
// one for another operating system, mentions the name.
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
func (p *Package) HasUnseenFiles() bool {
	return slices.ContainsFunc(p.unseen.paths, func(path string) bool { return strings.HasSuffix(path, ".go") })
}

func (u *unseenFiles) read() {
	u.words = map[string]bool{}
	size := 0
	for _, path := range u.paths {
		if !strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, ".s") {
			continue
		}
		text, err := os.ReadFile(path) // Pass.ReadFile is nil in some drivers
		if size += len(text); err != nil || size > maxUnseenBytes {
			u.all = true
			return
		}
		for word := range bytes.FieldsFuncSeq(text, separatesWords) {
			u.words[string(word)] = true
		}
	}
}

func separatesWords(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
