// Package hot weighs findings by a CPU profile.
//
// A finding's share is that of the samples whose stack passes through one of
// its lines. A profile has no columns, so other work on those lines counts too,
// and the share is an upper bound on what a fix can save.
package hot

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/lazyvet/lazyvet/internal/output"
)

// A Profile is a CPU profile, indexed by source line.
type Profile struct {
	weights []int64 // by sample
	total   int64
	funcs   map[string][]*function // by the base name of their file
}

type function struct {
	pkg, name string // as in "example.com/p" and "T.Method.func1"
	file      string
	start     int
	samples   map[int][]int // by line
}

// Read opens a CPU profile in pprof format.
func Read(name string) (*Profile, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	parsed, err := profile.ParseData(data)
	if err != nil {
		return nil, fmt.Errorf("%s is not a pprof profile: %w", name, err)
	}
	column := slices.IndexFunc(parsed.SampleType, func(t *profile.ValueType) bool { return t.Type == "cpu" })
	if column < 0 {
		return nil, fmt.Errorf("%s is not a CPU profile; make one with go test -cpuprofile or runtime/pprof", name)
	}
	p := index(parsed, column)
	if p.total <= 0 || len(p.funcs) == 0 {
		return nil, fmt.Errorf("%s has no samples with source lines; profile a longer run", name)
	}
	return p, nil
}

func index(parsed *profile.Profile, column int) *Profile {
	p := &Profile{funcs: make(map[string][]*function)}
	funcs := make(map[*profile.Function]*function)
	for _, fn := range parsed.Function {
		f := &function{file: strings.ReplaceAll(fn.Filename, `\`, "/"), start: int(fn.StartLine), samples: make(map[int][]int)}
		f.pkg, f.name = splitSymbol(fn.Name)
		funcs[fn] = f
		p.funcs[path.Base(f.file)] = append(p.funcs[path.Base(f.file)], f)
	}
	for i, sample := range parsed.Sample {
		p.weights = append(p.weights, sample.Value[column])
		p.total += sample.Value[column]
		for _, location := range sample.Location {
			for _, line := range location.Line {
				if f := funcs[line.Function]; f != nil {
					f.samples[int(line.Line)] = append(f.samples[int(line.Line)], i)
				}
			}
		}
	}
	return p
}

// splitSymbol turns "example.com/yaml%2ev3.(*T[int]).M" into "example.com/yaml.v3" and "T.M".
func splitSymbol(symbol string) (pkg, name string) {
	if open, end := strings.Index(symbol, "["), strings.LastIndex(symbol, "]"); 0 <= open && open < end {
		symbol = symbol[:open] + symbol[end+1:]
	}
	parent, last := path.Split(symbol)
	last, name, _ = strings.Cut(last, ".")
	return parent + strings.ReplaceAll(last, "%2e", "."), strings.NewReplacer("(*", "", ")", "").Replace(name)
}

// Rank sets the share of each finding, and sorts them by it, the hottest first.
// It reports whether the profile knows any of their files.
func (p *Profile) Rank(findings []output.Finding) (related bool) {
	for i, f := range findings {
		funcs := p.inFileOf(f)
		related = related || len(funcs) > 0
		findings[i].Share = new(p.share(f, funcs))
	}
	slices.SortStableFunc(findings, func(a, b output.Finding) int { return cmp.Compare(*b.Share, *a.Share) })
	return related
}

// inFileOf returns the functions in the file of f, which may have been built in another directory.
func (p *Profile) inFileOf(f output.Finding) (funcs []*function) {
	pkg, _, _ := strings.Cut(f.Package, " ")
	dir := filepath.Dir(f.Pos.Filename)
	for _, fn := range p.funcs[filepath.Base(f.Pos.Filename)] {
		if fn.pkg == pkg || fn.file == filepath.ToSlash(f.Pos.Filename) || fn.pkg == "main" && sameCommand(dir, fn.file) {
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

func (p *Profile) share(f output.Finding, funcs []*function) float64 {
	// The profile may be older than the source. As in profile-guided
	// optimization, lines count from the start of their function.
	shift := 0
	if i := slices.IndexFunc(funcs, func(fn *function) bool { return fn.name == f.Decl && fn.start > 0 }); i >= 0 {
		shift = funcs[i].start - f.DeclLine
	}
	var sum int64
	counted := make(map[int]bool) // recursion passes through a line many times
	for _, fn := range funcs {
		if !fn.within(f.Decl) {
			continue
		}
		for line := f.Pos.Line; line <= f.End.Line; line++ {
			for _, sample := range fn.samples[line+shift] {
				if !counted[sample] {
					counted[sample] = true
					sum += p.weights[sample]
				}
			}
		}
	}
	return float64(sum) / float64(p.total)
}

// within reports whether fn can be the named declaration or a closure in it.
// The name of an inlined closure starts with its caller's, and the initializer
// of a variable is a part of init.
func (fn *function) within(decl string) bool {
	name := "." + strings.ReplaceAll(fn.name, "-", ".") + "."
	return strings.Contains(name, "."+decl+".") || strings.Contains(name, ".init.")
}
