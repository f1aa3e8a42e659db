package thunkuse_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/checktest"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func TestAnalyzer(t *testing.T) { checktest.Run(t, thunkuse.Analyzer) }
