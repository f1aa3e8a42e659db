package thunkuse_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/checktest"
	"github.com/lazyvet/lazyvet/internal/config"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func TestAnalyzer(t *testing.T) { checktest.Run(t, thunkuse.Analyzer) }

func TestChecksThatAreOffByDefault(t *testing.T) {
	defer func() { config.Current = config.Default() }()
	if err := config.Current.SetChecks(check.SingleUse + "," + check.Reforce); err != nil {
		t.Fatal(err)
	}
	checktest.RunIn(t, thunkuse.Analyzer, check.SingleUse, check.Reforce)
}
