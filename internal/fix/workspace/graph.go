package workspace

import (
	"context"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
)

// A node is a package in one configuration. Builds share the nodes that are the same in them.
type node struct {
	*load.Package // less the test files that do not build, once it has been checked
	listed        *load.Package
	fault         error // why it, or one of its test files, did not build at first
	id            int
	build         *build           // the first that has it
	imports       map[string]*node // by the path written in the source
	deps          []*node          // the same, in a fixed order
	held          bool             // it is named or depends on a named package, so edits bear on it
	prepared      bool             // the driver has its types and facts

	// The types of a node that is not held never change.
	api    *types.Package
	apiErr error
}

// A build is the result of one listing: a set of packages, for one platform and set of tags.
type build struct {
	name   string
	roots  []*node          // each package with its tests, and its external tests
	plain  []*node          // each without
	broken []*node          // what would be among the roots if it built; of the host only
	byID   map[string]*node // all that they import, too
	// list finds a package that an edit has come to import.
	list func(path string) (*load.Graph, error)
}

func (w *Workspace) newBuild(ctx context.Context, config load.Config, g *load.Graph) *build {
	b := &build{byID: map[string]*node{}}
	b.list = func(path string) (*load.Graph, error) {
		config.Patterns = []string{path}
		return load.List(ctx, config)
	}
	b.roots, b.plain = w.intern(b, g.Roots), w.intern(b, g.Named)
	return b
}

// intern adds pkgs and all that they import to b, and returns their nodes.
func (w *Workspace) intern(b *build, pkgs []*load.Package) []*node {
	for _, p := range load.Closure(pkgs) {
		if b.byID[p.ID] != nil {
			continue
		}
		n := &node{Package: p, listed: p, id: len(w.nodes), build: b, imports: map[string]*node{}, held: w.named[p.Dir]}
		identity := fmt.Sprintf("%q %q %q", p.ID, p.Arch, p.Files)
		for path, dep := range p.Imports {
			n.imports[path] = b.byID[dep.ID]
		}
		for _, dep := range p.Deps() {
			n.deps = append(n.deps, b.byID[dep.ID])
			n.held = n.held || b.byID[dep.ID].held
			identity += fmt.Sprint(" ", b.byID[dep.ID].id)
		}
		if w.nodes[identity] == nil {
			w.nodes[identity] = n
		}
		b.byID[p.ID] = w.nodes[identity]
	}
	var nodes []*node
	for _, p := range pkgs {
		nodes = append(nodes, b.byID[p.ID])
	}
	return nodes
}

// closure returns nodes and all that they import, each after its imports.
func closure(nodes ...*node) []*node {
	var order []*node
	seen := map[*node]bool{}
	var visit func([]*node)
	visit = func(nodes []*node) {
		for _, n := range nodes {
			if !seen[n] {
				seen[n] = true
				visit(n.deps)
				order = append(order, n)
			}
		}
	}
	visit(nodes)
	return order
}

// prepareDependencies has the driver load, mostly from its cache, what the edits cannot affect.
func (w *Workspace) prepareDependencies(ctx context.Context) (err error) {
	var outside []*load.Package
	for _, n := range closure(slices.Concat(w.host.roots, w.host.plain)...) {
		if !n.held {
			n.prepared, outside = true, append(outside, n.Package)
		}
	}
	if w.deps, err = w.opts.Driver.Dependencies(ctx, outside); err != nil {
		return err
	}
	w.universe = load.NewUniverse(w.Fset, w.deps.Export)
	return nil
}

// resolve returns the package that an import in n means. An edit may have added the import.
func (w *Workspace) resolve(n *node, path string) (*node, error) {
	if dep := n.imports[path]; dep != nil {
		return dep, nil
	}
	for _, dep := range closure(n.deps...) {
		if dep.Path == path {
			return dep, nil
		}
	}
	dep := n.build.byID[path]
	if dep == nil {
		g, err := n.build.list(path)
		if err != nil {
			return nil, err
		}
		if added := w.intern(n.build, g.Named); len(added) == 1 {
			dep = added[0]
		}
	}
	if dep == nil || slices.ContainsFunc(closure(dep), func(below *node) bool { return below.Dir == n.Dir }) {
		return nil, fmt.Errorf("%s cannot import %s", n.Path, path)
	}
	return dep, nil
}

// isRecompiled reports whether n differs from the plain package only in
// importing another one together with that one's tests.
func (n *node) isRecompiled() bool {
	return n.ForTest != "" && strings.TrimSuffix(n.Path, "_test") != n.ForTest
}

func (w *Workspace) builds() []*build { return append([]*build{w.host}, w.others...) }

// views returns the packages that the rewriter works on: the named ones,
// and their variants in other builds where those have further files.
func (w *Workspace) views() []*node {
	var views []*node
	seen := map[string]bool{}
	for _, b := range w.builds() {
		for _, n := range b.roots {
			adds := slices.ContainsFunc(n.Files, func(name string) bool { return !seen[name] })
			if w.named[n.Dir] && adds && w.buildsAtFirst(n) {
				views = append(views, n)
				for _, name := range n.Files {
					seen[name] = true
				}
			}
		}
	}
	return views
}
