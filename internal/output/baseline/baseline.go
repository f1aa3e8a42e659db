// Package baseline records the findings that a code base already has, so that
// only new ones are reported.
//
// A finding is known by its directory, declaration, check and code, and not by
// its line, file or message. So it stays known when lines shift, when its
// function moves within the package, and when a release rewords the message.
package baseline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/output"
)

const (
	version = 1
	// Only the start of the code counts, so that a long closure may be edited.
	// It is a part of the format.
	maxCode = 80
)

type file struct {
	Version  int     `json:"lazyvet_baseline"`
	Findings []entry `json:"findings"`
}

type entry struct {
	Identity
	Count int `json:"count"`
}

// An Identity is what stays the same of a finding while the code around it changes.
type Identity struct {
	Dir   string `json:"dir"`
	Decl  string `json:"decl"`
	Check string `json:"check"`
	Code  string `json:"code"`
}

// Identify returns the identity of f, with its directory relative to root.
func Identify(root string, f output.Finding) Identity {
	dir := realPath(filepath.Dir(f.Pos.Filename))
	if rel, err := filepath.Rel(realPath(root), dir); err == nil {
		dir = rel
	}
	code := []rune(f.Code)
	return Identity{filepath.ToSlash(dir), f.Decl, f.Check, string(code[:min(len(code), maxCode)])}
}

func realPath(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// A Baseline counts the known findings.
type Baseline struct {
	root  string
	known map[Identity]int
}

// Read opens the baseline at path.
func Read(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff")) // editors on Windows add it
	var f file
	switch err := json.Unmarshal(data, &f); {
	case f.Version > version:
		return nil, fmt.Errorf("%s is a baseline of version %d, and this lazyvet reads up to %d; upgrade it", path, f.Version, version)
	case err != nil:
		return nil, fmt.Errorf("%s is not a lazyvet baseline: %w", path, err)
	case f.Version < 1:
		return nil, fmt.Errorf("%s is not a lazyvet baseline", path)
	}
	b := &Baseline{root: filepath.Dir(path), known: make(map[Identity]int)}
	for _, e := range f.Findings {
		b.known[e.Identity] += e.Count
	}
	return b, nil
}

// Filter returns the findings that are new. Of several with one identity, the first are taken as known.
func (b *Baseline) Filter(findings []output.Finding) (fresh []output.Finding) {
	left := maps.Clone(b.known)
	for _, f := range findings {
		id := Identify(b.root, f)
		if left[id]--; left[id] < 0 {
			fresh = append(fresh, f)
		}
	}
	return fresh
}

// Encode returns the content of a baseline, to be stored in the directory root, that knows the findings.
func Encode(root string, findings []output.Finding) ([]byte, error) {
	counts := make(map[Identity]int)
	for _, f := range findings {
		counts[Identify(root, f)]++
	}
	f := file{Version: version, Findings: []entry{}}
	for id, count := range counts {
		f.Findings = append(f.Findings, entry{id, count})
	}
	slices.SortFunc(f.Findings, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.Dir, b.Dir), cmp.Compare(a.Decl, b.Decl), cmp.Compare(a.Check, b.Check), cmp.Compare(a.Code, b.Code))
	})
	data, err := json.MarshalIndent(f, "", "\t")
	return append(data, '\n'), err
}
