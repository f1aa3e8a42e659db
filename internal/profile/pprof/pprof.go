// Package pprof writes the waste in a laziness profile in the format of go tool pprof.
//
// Each site is a function of its own, named for its expression, so that pprof's
// views by function tell apart two sites in one Go function.
package pprof

import (
	"fmt"
	"io"
	"path"

	"github.com/google/pprof/profile"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// Write writes the wasted work and the unused values of p, by site and by the
// sites above it. The label "delay" names the suggestion that avoids a sample.
func Write(w io.Writer, p *saved.Profile) error {
	out := &profile.Profile{
		SampleType:        []*profile.ValueType{{Type: "unused", Unit: "count"}, {Type: "waste", Unit: "count"}},
		DefaultSampleType: "waste",
		// A mapping that claims its symbols keeps pprof from looking for a binary.
		Mapping:  []*profile.Mapping{{ID: 1, HasFunctions: true, HasFilenames: true, HasLineNumbers: true}},
		Comments: comments(p),
	}
	for _, site := range p.Frames {
		addLocation(out, site)
	}
	picks := make(map[saved.ID]string)
	for _, s := range p.Suggestions {
		picks[s.ID()] = s.Posn
	}
	for _, stack := range p.Stacks {
		sample := &profile.Sample{Value: []int64{stack.Values, stack.Work}}
		if posn, ok := picks[stack.Pick]; ok {
			sample.Label = map[string][]string{"delay": {posn}}
		}
		for _, frame := range stack.Frames {
			sample.Location = append(sample.Location, out.Location[frame])
		}
		out.Sample = append(out.Sample, sample)
	}
	return out.Write(w)
}

func addLocation(out *profile.Profile, site saved.Site) {
	id := uint64(len(out.Location) + 1)
	// With no SystemName, pprof does not take the name for C++ and cut its parentheses.
	function := &profile.Function{
		ID:        id,
		Name:      fmt.Sprintf("%s at %s:%d in %s", site.Expr, path.Base(site.File), site.Line, site.Func),
		Filename:  site.Path(),
		StartLine: int64(site.Line),
	}
	out.Function = append(out.Function, function)
	out.Location = append(out.Location, &profile.Location{
		ID:      id,
		Mapping: out.Mapping[0],
		Line:    []profile.Line{{Function: function, Line: int64(site.Line), Column: int64(site.Col)}},
	})
}

func comments(p *saved.Profile) []string {
	var lines []string
	for _, command := range p.Commands {
		lines = append(lines, "lazyvet profile "+command)
	}
	lines = append(lines, fmt.Sprintf("All work, wasted or not: %d steps", p.Work))
	if p.Partial != "" {
		lines = append(lines, "Partial: "+p.Partial)
	}
	if p.Capped {
		lines = append(lines, "Partial: recording stopped at the cap on values")
	}
	return lines
}
