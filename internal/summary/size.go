package summary

import (
	"os"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// NoFacts tells a driver, from a package's path and Go files, that its
// importers need only its types.
func NoFacts(path string, files []string) bool {
	if stdlib.IsStd(path) {
		return true
	}
	var size source
	for _, name := range files {
		if info, err := os.Stat(name); err == nil {
			size.add(name, info.Size())
		}
	}
	return size > limits.PackageSource
}

func isTooLarge(pass *analysis.Pass) bool {
	var size source
	for _, syntax := range pass.Files {
		file := pass.Fset.File(syntax.Package)
		size.add(file.Name(), int64(file.Size()))
	}
	return size > limits.PackageSource
}

// A source is the size of a package. It leaves out tests, so that all its variants agree.
type source int64

func (s *source) add(file string, size int64) {
	if !strings.HasSuffix(file, "_test.go") {
		*s += source(size)
	}
}
