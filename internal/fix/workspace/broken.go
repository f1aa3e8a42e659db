package workspace

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/ir"
)

// This file sets aside what does not build. Its files then count as those of no loaded build.

// Broken returns the errors in the named packages, and what was left out for them, or nil if all of them build.
func (w *Workspace) Broken() error { return w.broken }

// leaveOutBroken takes the packages that do not build from the named ones. It fails if none is left.
func (w *Workspace) leaveOutBroken() error {
	var errs, notes []error
	built := map[string]bool{}
	for _, n := range w.host.roots {
		if n.Dir == "" { // a mistaken pattern
			return n.Err
		}
		var kept *load.Package
		if w.buildsAtFirst(n) {
			kept, built[n.Dir] = n.Package, true
		}
		if n.fault != nil {
			errs, notes = append(errs, n.fault), append(notes, errors.New(n.listed.LeftOut(kept)))
		}
	}
	isBroken := func(n *node) bool { return !w.buildsAtFirst(n) }
	if len(errs) == 0 {
		return nil
	} else if len(built) == 0 {
		return load.JoinDistinct(errs...)
	}
	w.broken = load.JoinDistinct(slices.Concat(errs, notes)...)
	for _, n := range w.host.roots {
		if isBroken(n) {
			w.host.broken = append(w.host.broken, n)
		}
	}
	w.host.roots = slices.DeleteFunc(w.host.roots, isBroken)
	w.host.plain = slices.DeleteFunc(w.host.plain, isBroken)
	maps.DeleteFunc(w.named, func(dir string, _ bool) bool { return !built[dir] })
	return nil
}

// checkFirst type-checks n as it is on disk, and takes from it the test files that do not build.
func (w *Workspace) checkFirst(n *node, c *checked) {
	kept, fault := n.listed.Salvage(func(p *load.Package) (err error) {
		n.Package, c.deps = p, nil
		c.pkg, err = w.checkAnew(w.initial, n, c)
		return err
	})
	n.Package, n.fault = cmp.Or(kept, n.listed), fault
	if kept == nil {
		c.pkg, c.err = nil, fault
	}
}

// hostPackages returns the named packages and their importers in the host's build, also the broken ones.
func (w *Workspace) hostPackages() []*node {
	return slices.Concat(w.host.roots, w.host.broken, w.importers)
}

// leftOut returns the files of n that do not build.
func (w *Workspace) leftOut(n *node) []string {
	if !w.buildsAtFirst(n) {
		return n.Files
	}
	return slices.DeleteFunc(slices.Clone(n.listed.Files), func(name string) bool { return slices.Contains(n.Files, name) })
}

// BrokenRecoverer names a file that does not build, mentions recover, and may call the code in the given file, or returns "".
func (w *Workspace) BrokenRecoverer(filename string) string {
	isCallee := func(n *node) bool { return n.Dir == filepath.Dir(filename) }
	for _, n := range w.hostPackages() {
		for _, name := range w.leftOut(n) {
			text, err := w.read(w.initial, name)
			names := ir.UnseenFile{Name: name, Text: text}.References(n.Name)
			if (err != nil || slices.Contains(slices.Collect(names), "recover")) && slices.ContainsFunc(closure(n), isCallee) {
				return path.Join(n.Name, filepath.Base(name))
			}
		}
	}
	return ""
}
