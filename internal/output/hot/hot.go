// Package hot weighs code by a profile of CPU time or of allocations.
//
// The share of some lines is that of the samples whose stack passes through one
// of them. A profile has no columns, so other work on those lines counts too,
// and the share is an upper bound on what a fix can save.
package hot

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// Rank sets the share of each finding, and sorts them by it, the hottest first.
// It reports whether the profile knows any of their files.
func (p *Profile) Rank(findings []output.Finding) (related bool) {
	for i, f := range findings {
		pkg, _, _ := strings.Cut(f.Package, " ")
		site := settings.Site{Package: pkg, File: f.Pos.Filename, Decl: f.Decl, DeclLine: f.DeclLine, From: f.Pos.Line, To: f.End.Line}
		related = related || len(p.inFileOf(site)) > 0
		findings[i].Share, findings[i].OfAllocations = new(p.Share(site)), p.ofAllocations
	}
	slices.SortStableFunc(findings, func(a, b output.Finding) int { return cmp.Compare(*b.Share, *a.Share) })
	return related
}

// inFileOf returns the functions in the file of a site, which may have been built in another directory.
func (p *Profile) inFileOf(site settings.Site) (funcs []*function) {
	dir := filepath.Dir(site.File)
	for _, fn := range p.funcs[filepath.Base(site.File)] {
		if fn.pkg == site.Package || fn.file == filepath.ToSlash(site.File) || fn.pkg == "main" && sameCommand(dir, fn.file) {
			funcs = append(funcs, fn)
		}
	}
	// Profile-guided optimization needs no file names, so a trimmed profile may have none.
	for _, fn := range p.funcs[noFile] {
		if fn.pkg == site.Package || fn.pkg == "main" {
			funcs = append(funcs, fn)
		}
	}
	return funcs
}

// sameCommand tells commands, which all have one symbol prefix, by the name of their
// directory. That of a module's root says nothing, as each checkout chooses its own.
func sameCommand(dir, profiledFile string) bool {
	if filepath.Base(dir) == path.Base(path.Dir(profiledFile)) {
		return true
	}
	_, err := os.Stat(filepath.Join(dir, "go.mod"))
	return err == nil
}

// Share returns the part of the profile that is spent at a site. Of allocations, it is the larger of those by number and by size.
func (p *Profile) Share(site settings.Site) (share float64) {
	samples := p.samplesAt(site)
	for _, c := range p.columns {
		var sum int64
		for sample := range samples {
			sum += c.weights[sample]
		}
		share = max(share, float64(sum)/float64(c.total))
	}
	return share
}

// samplesAt returns a set, since recursion passes through a line many times.
func (p *Profile) samplesAt(site settings.Site) map[int]bool {
	// The profile may be older than the source. As in profile-guided
	// optimization, lines count from the start of their function.
	funcs, shift := p.inFileOf(site), 0
	if i := slices.IndexFunc(funcs, func(fn *function) bool { return fn.name == site.Decl && fn.start > 0 }); i >= 0 {
		shift = funcs[i].start - site.DeclLine
	}
	samples := map[int]bool{}
	for _, fn := range funcs {
		if !fn.within(site.Decl) {
			continue
		}
		for line := site.From; line <= site.To; line++ {
			for _, v := range fn.visits[line+shift] {
				if site.Callee == "" || p.calls(v, site.Callee) {
					samples[v.sample] = true
				}
			}
		}
	}
	return samples
}

// calls reports whether a visit goes on to the named callee. A profile of allocations leaves the runtime out of its stacks.
func (p *Profile) calls(v visit, callee string) bool {
	switch {
	case callee != settings.Allocator:
		return v.callee != nil && strings.HasSuffix("."+v.callee.name, "."+callee)
	case v.callee == nil:
		return p.ofAllocations
	}
	return v.callee.pkg == "runtime" || strings.HasPrefix(v.callee.pkg, "internal/runtime/")
}

// within reports whether fn can be the named declaration or a closure in it.
// The name of an inlined closure starts with its caller's, and the initializer
// of a variable is a part of init.
func (fn *function) within(decl string) bool {
	name := "." + strings.ReplaceAll(fn.name, "-", ".") + "."
	return strings.Contains(name, "."+decl+".") || strings.Contains(name, ".init.") && fn.file != ""
}
