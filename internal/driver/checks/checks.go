// Package checks connects lazyvet's analyzers to its own driver. The code of the
// checks is internal to passes, so all that is known of them comes through the
// public analyzers.
package checks

import (
	"fmt"
	"go/token"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/passes/lazyflow"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

// Suite is the analyzer that runs all checks. Its result is a *refactor.Result.
var Suite = lazyflow.Analyzer.Requires[0]

// Driver returns a driver of the checks. The cache may be nil.
func Driver(s settings.Settings, c cache.Cache) *driver.Driver {
	return &driver.Driver{
		Analyzers: []*analysis.Analyzer{lazyflow.Analyzer, thunkuse.Analyzer},
		Facts:     summary.Analyzer,
		Settings:  s,
		NoFacts:   summary.NoFacts,
		Notices:   summaryNotices,
		Cache:     c,
	}
}

func summaryNotices(fset *token.FileSet, result any) (notices []string) {
	for _, n := range result.(*summary.Result).Notices() {
		notices = append(notices, fmt.Sprintf("%s: notice: %s", fset.Position(n.Pos), n.Message))
	}
	return notices
}

// Page returns the page of a check, in Markdown.
func Page(name string) (string, error) {
	if _, err := settings.LookupCheck(name); err != nil {
		return "", err
	}
	for page := range strings.SplitSeq(Suite.Doc, "\f") {
		if strings.HasPrefix(page, "# "+name+"\n") {
			return page, nil
		}
	}
	return "", fmt.Errorf("the check %s has no page", name)
}
