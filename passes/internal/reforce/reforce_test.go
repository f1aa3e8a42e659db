package reforce_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func TestFindingsAndFixes(t *testing.T) {
	if err := thunkuse.Analyzer.Flags.Set("checks", "singleuse,reforce"); err != nil {
		t.Fatal(err)
	}
	checktest.Run(t, thunkuse.Analyzer, "reforce")
}
