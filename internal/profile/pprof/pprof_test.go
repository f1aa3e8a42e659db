package pprof_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/google/pprof/profile"

	"github.com/lazyvet/lazyvet/internal/profile/pprof"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

func sample() *saved.Profile {
	outer := saved.Site{Posn: "main.go:9:7", Expr: "grow(root)", File: "m/main.go", Line: 9, Col: 7, Func: "main.main"}
	inner := saved.Site{Posn: "tree/tree.go:4:2", Expr: "moves(p)", File: "m/tree/tree.go", Line: 4, Col: 2, Func: "tree.grow"}
	return &saved.Profile{
		Work:        1000,
		Partial:     "it panicked",
		Suggestions: []saved.Suggestion{{Site: outer}},
		Frames:      []saved.Site{outer, inner},
		Stacks: []saved.Stack{
			{Frames: []int{0}, Pick: outer.ID(), Values: 1, Work: 100},
			{Frames: []int{1, 0}, Pick: outer.ID(), Values: 30, Work: 700},
		},
	}
}

func encode(t *testing.T, p *saved.Profile) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := pprof.Write(&out, p); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestWrite(t *testing.T) {
	got, err := profile.ParseData(encode(t, sample()))
	if err != nil {
		t.Fatal(err)
	}
	stacks := make(map[string][]int64)
	for _, s := range got.Sample {
		key := s.Label["delay"][0]
		for _, l := range s.Location {
			key += "; " + l.Line[0].Function.Name + " " + l.Line[0].Function.Filename
		}
		stacks[key] = s.Value
	}
	const outer = "; grow(root) at main.go:9 in main.main main.go"
	want := map[string][]int64{
		"main.go:9:7" + outer: {1, 100},
		"main.go:9:7; moves(p) at tree.go:4 in tree.grow tree/tree.go" + outer: {30, 700},
	}
	if !maps.EqualFunc(stacks, want, slices.Equal) {
		t.Errorf("samples = %v, want %v", stacks, want)
	}
	if !slices.Contains(got.Comments, "Partial: it panicked") {
		t.Errorf("comments = %q, want the mark of a partial profile", got.Comments)
	}
}

func TestNoWaste(t *testing.T) {
	got, err := profile.ParseData(encode(t, &saved.Profile{}))
	if err != nil || len(got.Sample) != 0 {
		t.Errorf("got %v, %v, want a profile with no samples", got, err)
	}
}
