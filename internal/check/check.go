// Package check names the checks, and defines what they find.
package check

import (
	"embed"
	"fmt"
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/settings"
)

//go:embed pages/*.md
var pages embed.FS

// Explain returns the page of a check, in Markdown.
func Explain(name string) (string, error) {
	if _, err := settings.LookupCheck(name); err != nil {
		return "", err
	}
	page, err := pages.ReadFile("pages/" + name + ".md")
	return string(page), err
}

// A Finding is what a check reports.
type Finding struct {
	Check    string
	Pos, End token.Pos
	// Message says what is wasted or wrong, why, and what to do. The name of
	// the check and the fate of the fix are added to it.
	Message string
	// Flow lists the steps that lead to the finding.
	Flow []analysis.RelatedInformation
	// Fix computes the fix, or the reason why there is none. It is nil if the
	// check has no fix.
	Fix func(*rewrite.Program) (*rewrite.Change, error)
	// Delays is the expression that the fix may turn into a thunk, if any. Such
	// fixes can be made as one where they would conflict.
	Delays ast.Expr
	// DropsPanic means that the fix may put off or drop a run-time panic, so
	// it is wrong under a recover in another package.
	DropsPanic bool
	// Hastens means that the fix takes laziness away. It waits for the fixes that
	// add some, since they may give the thunk a purpose.
	Hastens bool
	// Subject is the whole expression that the finding is about, if that is more
	// than Pos to End. Of the findings with one subject, only the first is kept.
	Subject ast.Node
}

// Step returns an element of a flow.
func Step(pos token.Pos, format string, args ...any) analysis.RelatedInformation {
	return analysis.RelatedInformation{Pos: pos, Message: fmt.Sprintf(format, args...)}
}
