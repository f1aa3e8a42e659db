// Package thunkuse defines an Analyzer that finds thunks used wrongly.
//
// A thunk is a lazy.Thunk, a sync.OnceValue, a sync.Once, or a wrapper of one.
// The Category of a diagnostic is the name of its check, which "lazyvet explain"
// describes.
package thunkuse

import (
	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/suite"
)

// Analyzer finds laziness that is undone, needless or wrong. It shares its
// flags with the analyzer of package lazyflow: setting one sets both.
var Analyzer = &analysis.Analyzer{
	Name: settings.ThunkUse,
	Doc: `find laziness that is undone, needless or wrong

A force that comes too early (earlyforce); a thunk that gains nothing
(alwaysforced, neverforced, cheapthunk, thunkchain); delayed work that is repeated
(unshared); a thunk that reads stale data (stalecapture) or forces itself (selfforce).`,
	Run:      suite.Report,
	Requires: []*analysis.Analyzer{suite.Analyzer},
}

func init() { settings.Flags.Register(&Analyzer.Flags) }
