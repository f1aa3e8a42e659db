// Package output holds findings apart from the syntax that they came from, and
// writes them as text, JSON and SARIF.
package output

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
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

	Share *float64 // of a CPU profile, from 0 to 1, if there is one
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
	if name, pos := s.declaration(d.Pos); pos.IsValid() {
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

// declaration returns the name and start of the function or variable whose declaration holds pos.
func (s Source) declaration(pos token.Pos) (string, token.Pos) {
	holds := func(n ast.Node) bool { return n.Pos() <= pos && pos < n.End() }
	for _, file := range s.Files {
		if !holds(file) {
			continue
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if holds(decl) {
					return funcName(decl), decl.Pos()
				}
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					if spec, ok := spec.(*ast.ValueSpec); ok && holds(spec) {
						return spec.Names[0].Name, spec.Pos()
					}
				}
			}
		}
	}
	return "", token.NoPos
}

func funcName(decl *ast.FuncDecl) string {
	if decl.Recv.NumFields() == 0 {
		return decl.Name.Name
	}
	receiver, _, _ := strings.Cut(types.ExprString(decl.Recv.List[0].Type), "[")
	return strings.Trim(receiver, "(*)") + "." + decl.Name.Name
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
