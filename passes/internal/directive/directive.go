// Package directive applies the //lazyvet: comments, and finds those that are wrong or silence nothing.
package directive

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/passes/internal/checkkit"
)

// Page describes the check.
//
//go:embed doc.md
var Page string

const (
	directivePrefix = "//lazyvet:"
	ignoreDirective = "//lazyvet:ignore"
)

// Apply tells which of the findings are silenced, and returns a finding for each
// directive that is wrong or silences nothing.
func Apply(pass *analysis.Pass, s settings.Settings, findings []refactor.Proposal) (silenced []bool, faults []refactor.Proposal) {
	silenced = make([]bool, len(findings))
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if !strings.HasPrefix(comment.Text, directivePrefix) {
					continue
				}
				d := directive{pass.Fset.File(comment.Pos()), file, group, comment}
				for _, problem := range d.apply(s, findings, silenced) {
					faults = append(faults, *checkkit.FindingAt(comment, settings.Directive, problem))
				}
			}
		}
	}
	return silenced, faults
}

type directive struct {
	lines   *token.File
	file    *ast.File
	group   *ast.CommentGroup
	comment *ast.Comment
}

// apply marks the findings that the directive silences, and returns what is wrong with it.
func (d directive) apply(s settings.Settings, findings []refactor.Proposal, silenced []bool) (problems []string) {
	text, _, _ := strings.Cut(d.comment.Text, " //")
	words := strings.Fields(text)
	switch {
	case words[0] == effect.PureDirective:
		if _, ok := d.documented().(*ast.FuncDecl); !ok {
			return []string{effect.PureDirective + " belongs in the doc comment of a function"}
		}
		return nil
	case words[0] != ignoreDirective:
		return []string{fmt.Sprintf("unknown directive %s: want %s or %s", words[0], ignoreDirective, effect.PureDirective)}
	case len(words) == 1:
		return []string{"write " + ignoreDirective + " CHECK reason"}
	case len(words) == 2:
		problems = append(problems, "give a reason after "+ignoreDirective+" "+words[1])
	}
	from, to := d.scope()
	for name := range strings.SplitSeq(words[1], ",") {
		if _, err := settings.LookupCheck(name); err != nil {
			problems = append(problems, err.Error())
			continue
		}
		used := false
		for i, f := range findings {
			if f.Check == name && from <= f.Pos && f.Pos < to {
				silenced[i], used = true, true
			}
		}
		if !used && s.Checks[name] {
			problems = append(problems, fmt.Sprintf("%s %s silences nothing; remove it", ignoreDirective, name))
		}
	}
	return problems
}

// documented returns the declaration whose doc comment holds the directive, or nil.
func (d directive) documented() ast.Decl {
	i := slices.IndexFunc(d.file.Decls, func(decl ast.Decl) bool {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			return decl.Doc == d.group
		case *ast.GenDecl:
			return decl.Doc == d.group
		}
		return false
	})
	if i < 0 {
		return nil
	}
	return d.file.Decls[i]
}

// scope returns what the directive covers: the declaration that it documents,
// or else its own line if there is code on it, or else the next. A simple
// statement that starts on that line is covered whole.
func (d directive) scope() (from, to token.Pos) {
	if decl := d.documented(); decl != nil {
		return decl.Pos(), decl.End()
	}
	line := d.line(d.comment.Pos())
	if !d.hasCode(line) {
		line = min(d.line(d.group.End())+1, d.lines.LineCount())
	}
	from, to = d.lines.LineStart(line), d.file.FileEnd
	if line < d.lines.LineCount() {
		to = d.lines.LineStart(line + 1)
	}
	d.visitLine(line, func(n ast.Node) {
		switch n.(type) {
		case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt, *ast.DeclStmt, *ast.ValueSpec:
			if d.line(n.Pos()) == line {
				to = max(to, n.End())
			}
		}
	})
	return from, to
}

func (d directive) line(pos token.Pos) int { return d.lines.PositionFor(pos, false).Line }

func (d directive) hasCode(line int) (found bool) {
	d.visitLine(line, func(n ast.Node) { found = found || d.line(n.Pos()) == line || d.line(n.End()) == line })
	return found
}

// visitLine visits the nodes that touch a line, other than comments.
func (d directive) visitLine(line int, visit func(ast.Node)) {
	ast.Inspect(d.file, func(n ast.Node) bool {
		if _, comment := n.(*ast.CommentGroup); comment || n == nil || d.line(n.Pos()) > line || d.line(n.End()) < line {
			return false
		}
		visit(n)
		return true
	})
}
