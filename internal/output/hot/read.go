package hot

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/google/pprof/profile"
)

// A Profile is a profile of CPU time or of allocations, indexed by source line. It is safe for concurrent use.
type Profile struct {
	key           string
	ofAllocations bool
	columns       []column
	funcs         map[string][]*function // by the base name of their file
}

// noFile is the base name of an empty path.
const noFile = "."

// A column is one measure of the samples.
type column struct {
	weights []int64
	total   int64
}

type function struct {
	pkg, name string // as in "example.com/p" and "T.Method.func1"
	file      string
	start     int
	visits    map[int][]visit // by line
}

// A visit is the passing of a sample's stack through a line.
type visit struct {
	sample int
	callee *function // nil at the end of the stack
}

// Read opens a profile in pprof format. Like profile-guided optimization, it
// takes counts of samples for CPU time, and takes an empty profile.
func Read(name string) (*Profile, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	p := &Profile{key: fmt.Sprintf("%x", sha256.Sum256(data)), funcs: map[string][]*function{}}
	parsed, err := profile.ParseData(data)
	switch {
	case len(data) == 0 || err == nil && len(parsed.Sample) == 0:
		return p, nil
	case err != nil:
		return nil, fmt.Errorf("%s is not a pprof profile: %w", name, err)
	}
	if !p.addColumn(parsed, "cpu") && !p.addColumn(parsed, "samples") {
		byNumber, bySize := p.addColumn(parsed, "alloc_objects"), p.addColumn(parsed, "alloc_space")
		if p.ofAllocations = byNumber || bySize; !p.ofAllocations {
			return nil, fmt.Errorf("%s is not a CPU profile, nor one of allocations; make one with go test -cpuprofile or -memprofile", name)
		}
	}
	p.index(parsed)
	return p, nil
}

// Key is equal for equal profiles.
func (p *Profile) Key() string { return p.key }

// Empty reports whether the profile has no samples with source lines.
func (p *Profile) Empty() bool { return len(p.columns) == 0 || len(p.funcs) == 0 }

// addColumn reports whether the profile has a kind of measure. It keeps it unless it is all zero.
func (p *Profile) addColumn(parsed *profile.Profile, kind string) bool {
	i := slices.IndexFunc(parsed.SampleType, func(t *profile.ValueType) bool { return t.Type == kind })
	if i < 0 {
		return false
	}
	var c column
	for _, sample := range parsed.Sample {
		weight := max(sample.Value[i], 0) // the difference of two profiles has negative ones
		c.weights, c.total = append(c.weights, weight), c.total+weight
	}
	if c.total > 0 {
		p.columns = append(p.columns, c)
	}
	return true
}

func (p *Profile) index(parsed *profile.Profile) {
	funcs := map[*profile.Function]*function{}
	for _, fn := range parsed.Function {
		f := &function{file: strings.ReplaceAll(fn.Filename, `\`, "/"), start: int(fn.StartLine), visits: map[int][]visit{}}
		f.pkg, f.name = splitSymbol(fn.Name)
		funcs[fn] = f
		p.funcs[path.Base(f.file)] = append(p.funcs[path.Base(f.file)], f)
	}
	for i, sample := range parsed.Sample {
		var callee *function
		for _, location := range sample.Location { // from the innermost call
			for _, line := range location.Line {
				if f := funcs[line.Function]; f != nil {
					f.visits[int(line.Line)] = append(f.visits[int(line.Line)], visit{i, callee})
					callee = f
				}
			}
		}
	}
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
