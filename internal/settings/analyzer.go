package settings

import (
	"reflect"

	"golang.org/x/tools/go/analysis"
)

// Flags is what the flags of the public analyzers set, since go/analysis has no
// other place for settings. Only a driver's set-up writes it.
var Flags = Default()

// Analyzer hands the settings to the analyzers that require it. Under go vet
// and golangci-lint they are [Flags]. lazyvet's own driver supplies this result
// itself, so that each run has its own.
var Analyzer = &analysis.Analyzer{
	Name:       "lazysettings",
	Doc:        "provide the settings of lazyvet",
	Run:        func(*analysis.Pass) (any, error) { return Flags, nil },
	ResultType: reflect.TypeFor[Settings](),
}

// Of returns the settings of a pass whose analyzer requires [Analyzer].
func Of(pass *analysis.Pass) Settings { return pass.ResultOf[Analyzer].(Settings) }
