package driver

import (
	"fmt"
	"go/token"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/passes/lazyflow"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

// ForLazyvet returns the Driver of lazyvet's analyzers, with the settings that
// settings.Current has now. The cache may be nil.
func ForLazyvet(c cache.Cache) *Driver {
	return &Driver{
		Analyzers: []*analysis.Analyzer{lazyflow.Analyzer, thunkuse.Analyzer},
		Facts:     summary.Analyzer,
		Settings:  settings.Current.Key(),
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
