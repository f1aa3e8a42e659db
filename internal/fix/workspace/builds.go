package workspace

import (
	"context"
	gobuild "go/build"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// platforms has each system and each architecture at least once, the commonest first.
var platforms = strings.Fields(`
	linux/amd64 windows/amd64 darwin/arm64 linux/arm64 darwin/amd64 windows/arm64 freebsd/amd64 linux/386 windows/386
	linux/arm openbsd/amd64 netbsd/amd64 dragonfly/amd64 solaris/amd64 illumos/amd64 aix/ppc64 plan9/amd64 js/wasm
	wasip1/wasm android/arm64 ios/arm64 linux/ppc64le linux/ppc64 linux/s390x linux/riscv64 linux/loong64
	linux/mips linux/mipsle linux/mips64 linux/mips64le`)

// A target is what decides which files a build has.
type target struct {
	goos, goarch string
	cgo          bool
	tags         string
}

// widen lists, once, what else an edit must not break: the importers that
// were not named, and the builds that have the files which the host's leaves out.
func (w *Workspace) widen(ctx context.Context) error {
	if w.tree != nil {
		return nil
	}
	t, err := readTree(ctx, w.opts.Config)
	if err != nil {
		return err
	}
	w.tree = t
	if len(w.host.roots) == 0 || w.host.roots[0].Path == "command-line-arguments" {
		return nil // a list of files has no importers and no other builds
	}
	w.nameExcluded()
	files := t.dependents(w.named)
	host := w.hostTarget()
	var targets []target
	for _, f := range files {
		if !host.has(f) && !slices.ContainsFunc(targets, func(t target) bool { return t.has(f) }) {
			if found, ok := host.nearestWith(f); ok && len(targets) < limits.Builds {
				targets = append(targets, found)
			}
		}
	}
	unnamed := slices.DeleteFunc(slices.Clone(files), func(f *treeFile) bool { return w.named[f.dir()] })
	w.importers = w.addBuild(ctx, w.opts.Config, host, unnamed)
	for _, other := range targets {
		w.addBuild(ctx, other.config(w.opts.Config), other, files)
	}
	return context.Cause(ctx)
}

// nameExcluded adds to the named packages those that a pattern
// such as ./... would match, if the host's build had any of their files.
func (w *Workspace) nameExcluded() {
	host := w.hostTarget()
	built := map[string]bool{}
	for _, f := range w.tree.files {
		built[f.dir()] = built[f.dir()] || host.has(f)
	}
	for _, pattern := range w.opts.Config.Patterns {
		prefix, isTree := strings.CutSuffix(filepath.ToSlash(pattern), "/...")
		dir := prefix
		if gobuild.IsLocalImport(prefix) {
			dir, _ = filepath.Abs(filepath.Join(w.opts.Config.Dir, prefix)) // if this fails, nothing matches
		}
		for _, f := range w.tree.files {
			under := strings.HasPrefix(f.pkgPath+"/", prefix+"/") || strings.HasPrefix(filepath.ToSlash(f.name), filepath.ToSlash(dir)+"/")
			matches := isTree && under || pattern == "work" || pattern == "all"
			if matches && !f.aside && !built[f.dir()] {
				w.named[f.dir()] = true
			}
		}
	}
}

// addBuild lists the packages of those files that t has. A build
// that the go command refuses is left out, as one that did not work before.
func (w *Workspace) addBuild(ctx context.Context, config load.Config, t target, files []*treeFile) (roots []*node) {
	paths := map[string]bool{}
	for _, f := range files {
		if !paths[f.pkgPath] && t.has(f) {
			paths[f.pkgPath] = true
		}
	}
	if config.Patterns = slices.Sorted(maps.Keys(paths)); len(config.Patterns) == 0 {
		return nil
	}
	g, err := load.List(ctx, config)
	if err != nil {
		return nil
	}
	b := w.newBuild(ctx, config, g)
	b.name, w.others = t.String(), append(w.others, b)
	return b.roots
}

func (t target) String() string {
	if t.tags == "" {
		return t.goos + "/" + t.goarch
	}
	return t.goos + "/" + t.goarch + " with -tags " + t.tags
}

func (w *Workspace) hostTarget() target {
	t := target{gobuild.Default.GOOS, w.opts.Graph.Env.GOARCH, gobuild.Default.CgoEnabled, w.opts.Config.Tags}
	for _, setting := range w.opts.Config.Env {
		if goos, ok := strings.CutPrefix(setting, "GOOS="); ok {
			t.goos = goos
		}
	}
	return t
}

func (t target) config(c load.Config) load.Config {
	c.Tags = t.tags
	c.Env = append(slices.Clip(c.Env), "GOOS="+t.goos, "GOARCH="+t.goarch)
	if !t.cgo {
		c.Env = append(c.Env, "CGO_ENABLED=0")
	}
	return c
}

func (t target) has(f *treeFile) bool {
	c := gobuild.Default
	c.GOOS, c.GOARCH, c.CgoEnabled, c.BuildTags = t.goos, t.goarch, t.cgo, splitTags(t.tags)
	matches, err := c.MatchFile(f.dir(), filepath.Base(f.name))
	return err == nil && matches && (t.cgo || !slices.Contains(f.imports, "C"))
}

func splitTags(tags string) []string {
	return strings.FieldsFunc(tags, func(r rune) bool { return r == ',' || r == ' ' })
}

// nearestWith returns a target that has f: t with other tags if that will do, and else another platform.
func (t target) nearestWith(f *treeFile) (target, bool) {
	free := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(f.tags))), isReservedTag)
	free = free[:min(len(free), limits.TagsPerFile)]
	fixed := slices.DeleteFunc(splitTags(t.tags), func(tag string) bool { return slices.Contains(free, tag) })
	candidates := []target{t}
	for _, platform := range append([]string{t.goos + "/" + t.goarch}, platforms...) {
		goos, goarch, _ := strings.Cut(platform, "/")
		candidates = append(candidates, target{goos: goos, goarch: goarch})
	}
	for _, candidate := range candidates {
		for subset := range 1 << len(free) {
			tags := slices.Clone(fixed)
			for i, tag := range free {
				if subset>>i&1 == 1 {
					tags = append(tags, tag)
				}
			}
			if candidate.tags = strings.Join(tags, ","); candidate.has(f) {
				return candidate, true
			}
		}
	}
	return target{}, false
}

// isReservedTag reports whether -tags is not the way to set tag. By custom, "ignore" is never set.
func isReservedTag(tag string) bool {
	return strings.HasPrefix(tag, "go1.") || strings.HasPrefix(tag, "goexperiment.") ||
		slices.Contains([]string{"ignore", "cgo", "unix", "gc", "gccgo", "zos", "hurd", "nacl"}, tag) ||
		slices.ContainsFunc(platforms, func(p string) bool { return slices.Contains(strings.Split(p, "/"), tag) })
}
