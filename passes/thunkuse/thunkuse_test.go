package thunkuse_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func TestAnalyzer(t *testing.T) { checktest.Run(t, thunkuse.Analyzer) }

func TestChecksThatAreOffByDefault(t *testing.T) {
	defer func() { settings.Current = settings.Default() }()
	if err := settings.Current.SetChecks(settings.SingleUse + "," + settings.Reforce); err != nil {
		t.Fatal(err)
	}
	checktest.RunIn(t, thunkuse.Analyzer, settings.SingleUse, settings.Reforce)
}
