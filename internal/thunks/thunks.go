// Package thunks holds the checks for thunks that are used wrongly.
package thunks

import (
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/check"
	"github.com/lazyvet/lazyvet/internal/subject"
)

type checker struct {
	*subject.Package
}

// Check runs the checks on the given functions of a package.
func Check(pkg *subject.Package, funcs []*ssa.Function) []check.Finding {
	c := &checker{Package: pkg}
	var findings []check.Finding
	for _, fn := range funcs {
		pkg.IR.Try(fn, func() {
			for _, call := range pkg.Calls(fn) {
				if f := c.earlyForce(call); f != nil {
					findings = append(findings, *f)
				}
			}
		})
	}
	return findings
}
