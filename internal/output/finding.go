// Package output holds findings apart from the syntax that they came from, and
// writes them as text, JSON and SARIF.
package output

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// A Finding is a diagnostic with its positions resolved.
type Finding struct {
	Package  string // the package's ID
	Analyzer string
	Check    string
	Step
	Flow  []Step
	Fixes []Fix

	// What identifies the finding when lines have moved.
	Decl     string // the enclosing declaration, such as "F" or "T.Method"
	DeclLine int
	Code     string // the text of the finding, without spaces

	Rank finding.Rank

	Share         *float64 // of a profile, from 0 to 1, if there is one
	OfAllocations bool     // that profile is not of CPU time
}

// Shares returns the share of a CPU profile, and that of a profile of allocations. At most one is set.
func (f Finding) Shares() (cpu, allocations *float64) {
	if f.OfAllocations {
		return nil, f.Share
	}
	return f.Share, nil
}

// A Step is a message about a range of source. Its positions follow //line directives.
type Step struct {
	Pos, End token.Position
	Message  string
}

// A Fix is a set of edits that belong together.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces a range of a file. Its positions ignore //line directives.
type Edit struct {
	Pos, End token.Position
	New      string
}

// A Source is the package that diagnostics speak of.
type Source struct {
	ID       string
	Fset     *token.FileSet
	Files    []*ast.File
	ReadFile func(name string) ([]byte, error)
}

// Resolve turns a diagnostic of the named analyzer into a Finding.
func (s Source) Resolve(analyzer string, d analysis.Diagnostic) Finding {
	f := Finding{Package: s.ID, Analyzer: analyzer, Check: d.Category, Step: s.step(d.Pos, d.End, d.Message)}
	for _, related := range d.Related {
		f.Flow = append(f.Flow, s.step(related.Pos, related.End, related.Message))
	}
	for _, suggested := range d.SuggestedFixes {
		fix := Fix{Message: suggested.Message}
		for _, e := range suggested.TextEdits {
			fix.Edits = append(fix.Edits, Edit{
				Pos: s.Fset.PositionFor(e.Pos, false),
				End: s.Fset.PositionFor(max(e.Pos, e.End), false),
				New: string(e.NewText),
			})
		}
		f.Fixes = append(f.Fixes, fix)
	}
	if name, pos := ir.Declaration(s.Files, d.Pos); pos.IsValid() {
		f.Decl, f.DeclLine = name, s.Fset.Position(pos).Line
	}
	if file := s.Fset.File(d.Pos); file != nil && f.Pos.Offset < f.End.Offset {
		if content, err := s.ReadFile(file.Name()); err == nil && f.End.Offset <= len(content) {
			f.Code = strings.Join(strings.Fields(string(content[f.Pos.Offset:f.End.Offset])), "")
		}
	}
	return f
}

func (s Source) step(pos, end token.Pos, message string) Step {
	return Step{s.Fset.Position(pos), s.Fset.Position(max(pos, end)), message}
}

// Sort orders findings by position, and drops repeats.
func Sort(findings []Finding) []Finding {
	compare := func(a, b Finding) int {
		return cmp.Or(
			cmp.Compare(a.Pos.Filename, b.Pos.Filename),
			cmp.Compare(a.Pos.Line, b.Pos.Line),
			cmp.Compare(a.Pos.Column, b.Pos.Column),
			cmp.Compare(a.Pos.Offset, b.Pos.Offset),
			cmp.Compare(a.End.Offset, b.End.Offset),
			cmp.Compare(a.Message, b.Message))
	}
	slices.SortStableFunc(findings, compare)
	return slices.CompactFunc(findings, func(a, b Finding) bool { return compare(a, b) == 0 })
}

// HottestFirst returns findings in the order of their heat, and then of their cost. Equal ones keep their order.
func HottestFirst(findings []Finding) []Finding {
	return slices.SortedStableFunc(slices.Values(findings), func(a, b Finding) int {
		return cmp.Or(cmp.Compare(b.Rank.Heat, a.Rank.Heat), cmp.Compare(b.Rank.Cost, a.Rank.Cost))
	})
}
