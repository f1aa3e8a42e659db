// Package driver analyzes a graph of packages the way go vet does, but in one
// process and with no compiler: each package apart, in parallel, from its own
// source and the export data and facts of its imports. Only the packages in
// hand are held as syntax and types, and every result is cached.
package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Driver says what to run.
type Driver struct {
	Analyzers []*analysis.Analyzer // report on the roots
	Facts     *analysis.Analyzer   // all that a dependency needs
	Settings  settings.Settings

	// The rest is optional.
	NoFacts  func(path string, files []string) bool // a dependency that needs no analysis
	Notices  func(fset *token.FileSet, factsResult any) []string
	Cache    cache.Cache
	Progress func(done, total int, id string) // called after each package, by one goroutine at a time
}

// A Report is the outcome of a run.
type Report struct {
	Findings []output.Finding // by position
	Notices  []string         // of the roots
	Analyzed int              // packages that the cache did not have
}

// Run analyzes the roots. If some packages or test files are broken, it returns their errors and a report
// on the rest. That includes the importers of a broken package, if its declarations are sound.
func (d *Driver) Run(ctx context.Context, roots []*load.Package) (*Report, error) {
	r, err := d.newRun(roots, findings)
	if err != nil {
		return &Report{}, err
	}
	r.lenient = true
	r.execute(ctx)
	err = cmp.Or(context.Cause(ctx), r.errors(roots))
	out := &Report{Analyzed: int(r.analyzed.Load())}
	for _, p := range roots {
		t := r.tasks[p]
		for _, f := range t.Findings {
			f.Package = p.ID // variants share cache entries
			out.Findings = append(out.Findings, f)
		}
		out.Notices = append(out.Notices, t.Notices...)
	}
	out.Findings = output.Sort(out.Findings)
	return out, err
}

// Dependencies holds the types and facts of packages, for a caller that
// type-checks and analyzes their importers itself.
type Dependencies struct{ run *run }

// Dependencies prepares pkgs and all that they import, as far as they build.
func (d *Driver) Dependencies(ctx context.Context, pkgs []*load.Package) (*Dependencies, error) {
	r, err := d.newRun(pkgs, typesOnly)
	if err != nil {
		return nil, err
	}
	for _, t := range r.order {
		t.readers.Add(1) // the caller, who never lets go
	}
	r.execute(ctx)
	return &Dependencies{r}, context.Cause(ctx)
}

// Export returns the export data of p, for load.NewUniverse, or why p does not build.
func (d *Dependencies) Export(p *load.Package) ([]byte, error) { return d.run.export(p) }

// Facts returns the facts of p, for unit.Analyze.
func (d *Dependencies) Facts(p *load.Package) *unit.Facts {
	if t := d.run.tasks[p]; t != nil {
		return t.Facts
	}
	return nil
}

// A depth says how much is wanted of a package.
type depth int

const (
	typesOnly depth = iota
	typesAndFacts
	findings
)

// A task is the work on one package.
type task struct {
	pkg     *load.Package
	depth   depth
	deps    []*task
	readers atomic.Int32 // importers that have yet to read Export
	done    chan struct{}

	// Set when done is closed.
	entry
	built  *load.Package // pkg, less the test files that are broken; or nil
	usable bool          // importers can be analyzed
	err    error
}

type run struct {
	*Driver
	cache    cache.Cache
	binary   string // its hash
	tasks    map[*load.Package]*task
	order    []*task // each after its imports
	analyzed atomic.Int64
	lenient  bool // a package with broken function bodies still serves its importers

	cores     chan struct{}
	source    *semaphore.Weighted // bytes of source in hand
	maxSource int64
}

func (d *Driver) newRun(roots []*load.Package, rootDepth depth) (*run, error) {
	r := &run{Driver: d, cache: d.Cache, tasks: make(map[*load.Package]*task)}
	if r.cache == nil {
		r.cache = cache.Off
	}
	r.cores = make(chan struct{}, runtime.GOMAXPROCS(0))
	r.maxSource = int64(max(cap(r.cores), 4)) * limits.SourcePerCore
	r.source = semaphore.NewWeighted(r.maxSource)
	for _, p := range load.Closure(roots) {
		t := &task{pkg: p, done: make(chan struct{})}
		if r.hasFacts(p) {
			t.depth = typesAndFacts
		}
		for _, dep := range p.Deps() {
			t.deps = append(t.deps, r.tasks[dep])
			r.tasks[dep].readers.Add(1)
		}
		r.tasks[p], r.order = t, append(r.order, t)
	}
	for _, p := range roots {
		r.tasks[p].depth = max(r.tasks[p].depth, rootDepth)
	}
	var err error
	r.binary, err = executableHash()
	return r, err
}

func (d *Driver) hasFacts(p *load.Package) bool {
	return d.NoFacts == nil || !d.NoFacts(p.Path, p.Files)
}

func (r *run) execute(ctx context.Context) {
	var (
		wg       sync.WaitGroup
		mu       sync.Mutex
		finished int
	)
	for _, t := range r.order {
		wg.Go(func() {
			defer close(t.done)
			r.perform(ctx, t)
			for _, dep := range t.deps {
				if dep.readers.Add(-1) == 0 {
					dep.Export = nil
				}
			}
			if r.Progress != nil {
				mu.Lock()
				defer mu.Unlock()
				finished++
				r.Progress(finished, len(r.order), t.pkg.ID)
			}
		})
	}
	wg.Wait()
}

func (r *run) perform(ctx context.Context, t *task) {
	for _, dep := range t.deps {
		<-dep.done
	}
	r.cores <- struct{}{}
	defer func() { <-r.cores }()
	listed := t.pkg
	build := func(p *load.Package) error {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		t.pkg = p
		defer func() { t.pkg = listed }()
		return r.lookUpOrAnalyze(ctx, t)
	}
	t.built, t.err = listed.Salvage(build)
	t.usable = t.built != nil
	if !t.usable && r.lenient && t.depth != typesOnly && t.readers.Load() > 0 {
		t.depth = typesOnly
		api, _ := listed.Salvage(build) // t.err says why it fails
		t.usable = api != nil
	}
}

// errors joins the errors of all tasks, and says what of the roots was left out for them.
func (r *run) errors(roots []*load.Package) error {
	var errs []error
	for _, t := range r.order {
		errs = append(errs, t.err)
	}
	for _, p := range roots {
		t := r.tasks[p]
		if _, ok := errors.AsType[*load.BuildError](t.err); ok {
			errs = append(errs, errors.New(p.LeftOut(t.built)))
		}
	}
	return load.JoinDistinct(errs...)
}

func (r *run) export(p *load.Package) ([]byte, error) {
	switch t := r.tasks[p]; {
	case t != nil && !t.usable:
		return nil, t.err
	case t != nil && t.Export != nil:
		return t.Export, nil
	}
	return nil, fmt.Errorf("the types of %s were not loaded", p)
}

// importedFacts finds the facts of the packages below t, in the variants that t is built with.
func (t *task) importedFacts() func(*types.Package) *unit.Facts {
	byPath := make(map[string]*unit.Facts)
	for queue := slices.Clone(t.deps); len(queue) > 0; queue = queue[1:] {
		dep := queue[0]
		if _, seen := byPath[dep.pkg.Path]; !seen {
			byPath[dep.pkg.Path] = dep.Facts
			queue = append(queue, dep.deps...)
		}
	}
	return func(pkg *types.Package) *unit.Facts { return byPath[pkg.Path()] }
}
