package summary_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/lazyvet/lazyvet/internal/checktest"
	"github.com/lazyvet/lazyvet/internal/summary"
)

func TestFacts(t *testing.T) {
	analysistest.Run(t, checktest.Dir(t), summary.Analyzer, "./summaries/...")
}
