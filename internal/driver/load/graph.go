package load

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// Config says which packages to list, and for which build.
type Config struct {
	Dir      string   // where the go command runs; the current directory if empty
	Patterns []string // as for go vet
	Tags     string   // build tags, separated by commas
	Flags    []string // other build flags, each as one word, such as -mod=vendor
	Env      []string // added to the environment, such as GOOS=windows
}

// A Graph holds the named packages and all that they import.
type Graph struct {
	// Roots are the units that go vet would report on: each named package
	// together with its in-package tests, and its external test package.
	// No file is in two of them.
	Roots []*Package
	// Named are the named packages without their tests.
	Named []*Package
	Env   Env
}

// A Package describes one unit of compilation.
type Package struct {
	ID      string // such as "fmt" or "fmt [fmt.test]"
	Path    string // the path that go/types knows it by
	Name    string
	Dir     string
	ForTest string // the package for whose tests this variant is built, if any

	Files        []string // the Go files to type-check; for cgo, its output
	CgoOutput    []string // those of Files that cgo wrote
	OtherFiles   []string
	IgnoredFiles []string // files of other build configurations

	Imports   map[string]*Package // by the path written in the source; without "unsafe"
	Module    *Module             // nil outside a module
	Standard  bool                // in GOROOT
	GoVersion string              // such as "go1.21"
	Arch      string
	Err       error // why the package cannot be built, if the go command knows

	testErr    error  // why its test files cannot be built, if the go command knows; see Salvage
	rawCgo     bool   // Files still import "C", so only the exported API can be checked
	exportFile string // what the compiler wrote, if it has run
}

// A Module describes the module that holds a package.
type Module struct {
	Path, Version string
	Dir, GoMod    string
	GoVersion     string // such as "1.21"
	Main          bool
}

func (p *Package) String() string { return p.ID }

// Deps returns the direct imports of p, in a fixed order.
func (p *Package) Deps() []*Package {
	deps := make([]*Package, 0, len(p.Imports))
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		deps = append(deps, p.Imports[path])
	}
	return deps
}

// AnalysisModule returns the module of p as analyzers see it.
func (p *Package) AnalysisModule() *analysis.Module {
	if p.Module == nil {
		return nil
	}
	return &analysis.Module{Path: p.Module.Path, Version: p.Module.Version, GoVersion: p.GoVersion}
}

// Closure returns pkgs and all that they import, each after its imports.
func Closure(pkgs []*Package) []*Package {
	var order []*Package
	seen := make(map[*Package]bool)
	var visit func([]*Package)
	visit = func(pkgs []*Package) {
		for _, p := range pkgs {
			if !seen[p] {
				seen[p] = true
				visit(p.Deps())
				order = append(order, p)
			}
		}
	}
	visit(pkgs)
	return order
}

// List returns the graph of the packages that match c.Patterns.
// A pattern that matches nothing is an error. A fault in a single package,
// such as a missing import, is left in its Err.
func List(ctx context.Context, c Config) (*Graph, error) {
	env, err := ReadEnv(ctx, c)
	if err != nil {
		return nil, err
	}
	listed, warnings, err := c.list(ctx, c.Patterns, noPGO, "-deps", "-test")
	if err != nil {
		return nil, err
	}
	if m := unmatched.FindSubmatch(warnings); m != nil {
		return nil, errors.New(string(m[1]))
	}
	g, byID := &Graph{Env: env}, describeAll(listed, env)
	for _, l := range listed {
		if l.isNamed() {
			g.addRoots(l, byID)
		}
	}
	if len(g.Named) == 0 && len(g.Roots) == 0 {
		return nil, fmt.Errorf("%s matched no packages", strings.Join(c.Patterns, " "))
	}
	breakCycles(slices.Concat(g.Roots, g.Named))
	return g, c.runCgo(ctx, listed, byID)
}

func (g *Graph) addRoots(l *listedPackage, byID map[string]*Package) {
	id := l.ImportPath
	plain, main := byID[id], byID[id+".test"]
	if onlyTests := len(l.InvalidGoFiles) > 0 && slices.Equal(filter(l.InvalidGoFiles, IsTest), l.InvalidGoFiles); onlyTests && main != nil {
		plain.Err = nil // the test binary has it too
	}
	if len(plain.Files) > 0 || plain.Err != nil || id == "unsafe" {
		g.Named = append(g.Named, plain)
	}
	if id == "unsafe" {
		return
	}
	variant := " [" + id + ".test]"
	withTests := plain
	if p := byID[id+variant]; p != nil && plain.Err == nil {
		withTests = p
	}
	external := byID[id+"_test"+variant]
	if withTests != plain && withTests.Err != nil {
		withTests.blameTests(withTests.Err)
		withTests.Err = nil
	}
	for _, p := range []*Package{withTests, external} {
		if p != nil && (len(p.Files) > 0 || p.Err != nil) {
			g.Roots = append(g.Roots, p)
		}
	}
	// The go command blames the test binary for some faults of the test files.
	switch {
	case main == nil || main.Err == nil || plain.Err != nil:
	case external != nil && (withTests == plain || len(external.namedIn(main.Err)) > 0):
		external.blameTests(main.Err)
	case withTests == plain:
		plain.Err = main.Err
	case withTests.testErr == nil:
		withTests.blameTests(main.Err)
	}
}

// breakCycles cuts each import cycle, so that walks over the graph end.
func breakCycles(pkgs []*Package) {
	const open, closed = 1, 2
	state := make(map[*Package]int)
	var visit func(*Package)
	visit = func(p *Package) {
		if state[p] != 0 {
			return
		}
		state[p] = open
		for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
			dep := p.Imports[path]
			if state[dep] != open {
				visit(dep)
				continue
			}
			delete(p.Imports, path)
			if p.Err == nil {
				p.Err = fmt.Errorf("%s: import cycle not allowed: %s imports %s", p.Dir, p.Path, dep.Path)
			}
		}
		state[p] = closed
	}
	for _, p := range pkgs {
		visit(p)
	}
}

// runCgo replaces the files that import "C" by what cgo makes of them.
// Dependencies in the standard library are spared: their API holds no C type.
func (c Config) runCgo(ctx context.Context, listed []*listedPackage, byID map[string]*Package) error {
	var patterns []string
	for _, l := range listed {
		spared := l.ForTest != "" || l.Standard && l.DepOnly
		outsideModules := l.Module == nil && !l.Standard
		switch {
		case len(l.CgoFiles) == 0 || l.Error != nil || spared:
		case l.ImportPath == "command-line-arguments" || outsideModules && !l.DepOnly:
			patterns = append(patterns, l.Match...)
		default:
			patterns = append(patterns, l.ImportPath)
		}
	}
	if len(patterns) == 0 {
		return nil
	}
	compiled, _, err := c.list(ctx, patterns, noPGO, "-compiled")
	if err != nil {
		return err
	}
	byPath := make(map[string]*listedPackage)
	for _, l := range compiled {
		byPath[l.ImportPath] = l
	}
	for _, l := range listed {
		p := byID[l.ImportPath]
		if out := byPath[p.Path]; out != nil && p.rawCgo {
			p.useCgoOutput(l, out, byID)
		}
	}
	return nil
}

func (p *Package) useCgoOutput(listed, compiled *listedPackage, byID map[string]*Package) {
	p.CgoOutput = compiled.cgoOutput()
	p.Files = append(listed.abs(listed.GoFiles), p.CgoOutput...)
	p.rawCgo = false
	for _, path := range []string{"runtime/cgo", "syscall"} {
		if dep := byID[path]; dep != nil && p.Imports[path] == nil && slices.Contains(compiled.Imports, path) {
			p.Imports[path] = dep
		}
	}
	switch {
	case p.Err != nil:
	case compiled.Error != nil:
		p.Err = compiled.Error
	case len(p.CgoOutput) == 0:
		p.Err = errors.New(p.Dir + ": cgo failed; go build says why")
	}
}
