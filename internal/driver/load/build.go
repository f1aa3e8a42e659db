package load

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"io"
	"maps"
	"os"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/gcexportdata"
)

// A Build holds the packages that go run, or go test, would compile.
type Build struct {
	Named []*Package // those that the patterns match, without their tests; there may be none
	All   []*Package // with test variants and dependencies, each after its imports

	config Config
	tests  bool
	env    Env
}

// ListBuild lists a build, and compiles nothing. Its first broken package is an error.
func ListBuild(ctx context.Context, c Config, tests bool) (*Build, error) {
	env, err := ReadEnv(ctx, c)
	if err != nil {
		return nil, err
	}
	// The compiler judges the language version of files outside a module, and may be newer than go/types.
	return Build{config: c, tests: tests, env: Env{GOARCH: env.GOARCH}}.list(ctx)
}

func (b Build) list(ctx context.Context, flags ...string) (*Build, error) {
	listed, _, err := b.config.list(ctx, b.config.Patterns, append(flags, noPGO, "-deps", testFlag(b.tests))...)
	b.Named, b.All = nil, nil
	byID := describeAll(listed, b.env)
	for _, l := range listed {
		p := byID[l.ImportPath]
		if p.Err != nil {
			return nil, p.Err
		}
		if b.All = append(b.All, p); l.isNamed() {
			b.Named = append(b.Named, p)
		}
	}
	return &b, err
}

func testFlag(tests bool) string { return "-test=" + strconv.FormatBool(tests) }

// Check compiles the build, and type-checks the wanted packages from source, each
// in the variant that has the most files. An importer sees a copy of a package's types.
func (b *Build) Check(ctx context.Context, wanted func(*Package) bool) ([]*Checked, error) {
	b, err := b.list(ctx, "-export", "-compiled", "-buildvcs=false")
	if err != nil {
		return nil, err
	}
	fullest := map[string]*Package{}
	for _, p := range b.All {
		if other := fullest[p.Path]; wanted(p) && (other == nil || len(p.Files) > len(other.Files)) {
			fullest[p.Path] = p
		}
	}
	return checkCompiled(slices.Collect(maps.Values(fullest)))
}

func checkCompiled(pkgs []*Package) ([]*Checked, error) {
	fset := token.NewFileSet()
	universes := map[string]*Universe{} // by the test whose variants they hold
	// All imports are read first, since a Universe must not change while checks share it.
	for _, p := range pkgs {
		test := p.importedVariant()
		universes[test] = cmp.Or(universes[test], NewUniverse(fset, compilerExport))
		for _, dep := range p.Deps() {
			if _, err := universes[test].Import(dep); err != nil {
				return nil, err
			}
		}
	}
	checked := make([]*Checked, len(pkgs))
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range pkgs {
		checks.Go(func() (err error) {
			sources := Sources{}
			for _, name := range p.Files {
				if sources[name], err = os.ReadFile(name); err != nil {
					return err
				}
			}
			checked[i], err = p.Check(fset, sources, p.Importer(universes[p.importedVariant()].Import))
			return err
		})
	}
	return checked, checks.Wait()
}

// importedVariant returns the package for whose tests some imports of p are built, or "".
func (p *Package) importedVariant() (test string) {
	for _, dep := range p.Imports {
		test = cmp.Or(test, dep.ForTest)
	}
	return test
}

// compilerExport returns the export data that the compiler wrote for p.
func compilerExport(p *Package) ([]byte, error) {
	f, err := os.Open(p.exportFile)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	data, err := gcexportdata.NewReader(f) //nolint:staticcheck // up to Go 1.27 the file is an archive
	if err != nil {
		return nil, fmt.Errorf("reading the types of %s: %w", p, err)
	}
	return io.ReadAll(data)
}

// Compile fills the build cache, and returns the compiler's messages for each package that fails, by its path.
func Compile(ctx context.Context, c Config, tests bool) (map[string]string, error) {
	flags := []string{"-e", "-export", "-deps", testFlag(tests), "-json=ImportPath,Error"}
	listed, _, err := goList[listedPackage](ctx, c, c.Patterns, flags...)
	broken := map[string]string{}
	for _, l := range listed {
		if l.Error != nil {
			broken[l.path()] += l.Error.Err + "\n"
		}
	}
	return broken, err
}
