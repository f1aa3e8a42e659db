// Package lazyflow defines an Analyzer that finds work done too early.
//
// Its checks are missingdelay, eagerarg and eagerlocal. It also reports the
// //lazyvet: comments that are wrong or silence nothing. The Category of a
// diagnostic is the name of its check, which "lazyvet explain" describes.
package lazyflow

import (
	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/internal/suite"
)

// Analyzer finds costly work whose result may never be needed. It shares its
// flags with the analyzer of package thunkuse: setting one sets both.
var Analyzer = &analysis.Analyzer{
	Name: settings.LazyFlow,
	Doc: `find costly work whose result may never be needed

A value that is only used lazily (missingdelay), an argument that the callee
usually ignores (eagerarg), a local that an ordinary path never reads (eagerlocal).`,
	Run:      suite.Report,
	Requires: []*analysis.Analyzer{suite.Analyzer},
}

func init() { settings.Flags.Register(&Analyzer.Flags) }
