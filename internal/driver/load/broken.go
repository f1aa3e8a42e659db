package load

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A BuildError says why a package does not parse or type-check.
type BuildError struct {
	Err   error
	Files []string // those at fault, as far as is known
}

func (e *BuildError) Error() string { return e.Err.Error() }
func (e *BuildError) Unwrap() error { return e.Err }

// IsTest reports whether a file is built only for tests.
func IsTest(filename string) bool { return strings.HasSuffix(filename, "_test.go") }

// Salvage calls build on p. While that fails with a BuildError, it tries again without the test files
// that are at fault, which become files of another build. It returns the package that built, or nil,
// and the first failure: the later ones may only follow from what was left out.
func (p *Package) Salvage(build func(*Package) error) (*Package, error) {
	if p.Err != nil {
		return nil, p.Err
	}
	first := p.testErr
	if first == nil {
		first = build(p)
	}
	for err := first; err != nil; err = build(p) {
		broken, ok := errors.AsType[*BuildError](err)
		if !ok {
			return nil, err
		}
		if p = p.withoutTests(broken.Files); p == nil {
			return nil, first
		}
	}
	return p, first
}

// withoutTests returns a copy of p without those of the files that are tests, or else without
// all its tests, since a test can be the cause of an error elsewhere. It returns nil if that is no help.
func (p *Package) withoutTests(files []string) *Package {
	dropped := filter(p.Files, func(name string) bool { return IsTest(name) && slices.Contains(files, name) })
	if len(dropped) == 0 {
		dropped = filter(p.Files, IsTest)
	}
	if len(dropped) == 0 || len(dropped) == len(p.Files) {
		return nil
	}
	rest := *p
	rest.Files = filter(p.Files, func(name string) bool { return !slices.Contains(dropped, name) })
	rest.IgnoredFiles = slices.Concat(p.IgnoredFiles, dropped)
	rest.testErr = nil
	return &rest
}

// LeftOut says in a line what of p is missing from the result of Salvage, or returns "".
func (p *Package) LeftOut(salvaged *Package) string {
	if salvaged == nil {
		name := p.Path
		if len(p.Files) > 0 && !slices.ContainsFunc(p.Files, func(name string) bool { return !IsTest(name) }) {
			name = "the tests of " + strings.TrimSuffix(name, "_test")
		}
		return "lazyvet: left out what does not build: " + name
	}
	var names []string
	for _, name := range p.Files {
		if !slices.Contains(salvaged.Files, name) {
			names = append(names, filepath.Base(name))
		}
	}
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("lazyvet: left out what does not build: %s of %s", strings.Join(names, ", "), p.Path)
}

// namedIn returns the test files of p that a message of the go command mentions.
func (p *Package) namedIn(err error) []string {
	return filter(p.Files, func(name string) bool { return IsTest(name) && strings.Contains(err.Error(), filepath.Base(name)) })
}

// blameTests records a fault that the go command has found in the test files of p.
func (p *Package) blameTests(err error) { p.testErr = &BuildError{err, p.namedIn(err)} }

func filter(names []string, keep func(string) bool) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !keep(name) })
}

// JoinDistinct is like errors.Join, but says each thing once. A package and its test variant often have the same errors.
func JoinDistinct(all ...error) error {
	var errs []error
	seen := make(map[string]bool)
	var add func(err error)
	add = func(err error) {
		switch e := err.(type) { //nolint:errorlint // other wrappers have words of their own
		case nil:
		case *BuildError:
			add(e.Err)
		case interface{ Unwrap() []error }:
			for _, err := range e.Unwrap() {
				add(err)
			}
		default:
			if !seen[err.Error()] {
				seen[err.Error()] = true
				errs = append(errs, err)
			}
		}
	}
	for _, err := range all {
		add(err)
	}
	return errors.Join(errs...)
}
