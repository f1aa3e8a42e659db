package missingdelay_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/checktest"
	"github.com/lazyvet/lazyvet/passes/lazyflow"
)

func TestFindingsAndFixes(t *testing.T) { checktest.Run(t, lazyflow.Analyzer, "missingdelay") }
