package neverforced_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func TestFindingsAndFixes(t *testing.T) { checktest.Run(t, thunkuse.Analyzer, "neverforced") }
