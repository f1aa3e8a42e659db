package summary_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/lazyvet/lazyvet/internal/summary"
	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
)

func TestFacts(t *testing.T) {
	analysistest.Run(t, checktest.Dir(t), summary.Analyzer, "./summaries/...")
}
