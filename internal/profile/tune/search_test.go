package tune

import (
	"context"
	"crypto/sha256"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// A model gives the outcome of the nth run with some changes, each known by a letter.
type model func(made string, nth int) (outcome, error)

func allocating(allocs map[string]int64) model {
	return func(made string, _ int) (outcome, error) {
		n, ok := allocs[made]
		if !ok {
			return outcome{}, errors.New("it crashed")
		}
		return outcome{reading: reading{allocs: n}}, nil
	}
}

// timed has change a cut the allocations by the given factor, and take the given times.
func timed(factor float64, milliseconds ...time.Duration) model {
	return func(made string, nth int) (outcome, error) {
		if made == "" {
			return outcome{reading: reading{allocs: 1000, cpu: 100 * time.Millisecond}}, nil
		}
		return outcome{reading: reading{allocs: int64(1000 / factor), cpu: milliseconds[nth%len(milliseconds)] * time.Millisecond}}, nil
	}
}

// printing has change a halve the allocations.
func printing(output func(made string, nth int) byte) model {
	return func(made string, nth int) (outcome, error) {
		return outcome{reading{allocs: int64(1000 >> len(made))}, [sha256.Size]byte{output(made, nth)}}, nil
	}
}

// chosen searches among changes named by letters. The rewriter refuses x.
func chosen(t *testing.T, names string, m model) (verdicts string) {
	runs := make(map[string]int)
	j := &judge{original: new(version), run: func(_ context.Context, files []patch.File, _ time.Duration) (outcome, error) {
		made := ""
		for _, f := range files {
			made += f.Path
		}
		runs[made]++
		return m(made, runs[made]-1)
	}}
	versions := map[string]*version{"": j.original}
	rewrite := func(_ context.Context, changes []*change) (*version, map[*change]error) {
		made, refused := "", make(map[*change]error)
		for _, c := range changes {
			if c.Expr == "x" {
				refused[c] = errors.New("it is unsafe")
			} else {
				made += c.Expr
			}
		}
		if versions[made] == nil {
			versions[made] = &version{files: []patch.File{{Path: made}}}
		}
		return versions[made], refused
	}
	var changes []*change
	for _, name := range names {
		changes = append(changes, &change{Site: saved.Site{Expr: string(name)}})
	}
	if err := j.calibrate(t.Context()); err != nil {
		t.Fatal(err)
	}
	best, kept := (&search{j, rewrite}).choose(t.Context(), changes), ""
	for _, c := range changes {
		if c.left == nil {
			kept += c.Expr
		} else {
			verdicts += "; " + c.Expr + ": " + c.left.Error()
		}
	}
	if best != versions[kept] {
		t.Errorf("the version chosen is not that of %q", kept)
	}
	return kept + strings.ReplaceAll(verdicts, errNoGain.Error(), "no gain")
}

func TestSearch(t *testing.T) {
	for _, test := range []struct {
		name, changes string
		model         model
		want          string
	}{
		{"pay only together", "ab", allocating(map[string]int64{"": 1000, "a": 1500, "b": 1500, "ab": 100}), "ab"},
		{"one is idle", "ab", allocating(map[string]int64{"": 1000, "a": 100, "b": 1000, "ab": 100}), "a; b: no gain"},
		{"either will do", "ab", allocating(map[string]int64{"": 1000, "a": 100, "b": 100, "ab": 100}), "a; b: no gain"},
		{"one spoils the other", "ab", allocating(map[string]int64{"": 1000, "a": 9000, "b": 100, "ab": 5000}), "b; a: no gain"},
		{"need each other, and lose", "ab", allocating(map[string]int64{"": 1000, "a": 3000, "b": 3000, "ab": 2000}), "; a: no gain; b: no gain"},
		{"one crashes", "abc", allocating(map[string]int64{"": 1000, "a": 500, "c": 500, "ac": 100}), "ac; b: it crashed"},
		{"one is refused", "xa", allocating(map[string]int64{"": 1000, "a": 100}), "a; x: it is unsafe"},
		{"gain within the margin", "a", allocating(map[string]int64{"": 100_000, "a": 99_500}), "; a: no gain"},
		{"faster, with more allocations", "a", timed(0.5, 20), "a"},
		{"slightly faster", "a", timed(1, 85), "; a: no gain"},
		{"slower, with fewer allocations", "a", timed(2, 200), "; a: no gain"},
		{"slow once by chance", "a", timed(2, 300, 100), "a"},
		{"other output", "a", printing(func(made string, _ int) byte { return byte(len(made)) }), "; a: " + errOutput.Error()},
		{"other output, later", "a", printing(func(made string, nth int) byte { return byte(len(made) * nth) }), "; a: " + errOutput.Error()},
		{"output never the same", "a", printing(func(_ string, nth int) byte { return byte(nth) }), "a"},
		{"gain within the noise", "a", func(made string, nth int) (outcome, error) {
			return outcome{reading: reading{allocs: int64(1000 + nth%2*200 - len(made)*150)}}, nil
		}, "; a: no gain"},
	} {
		if got := chosen(t, test.changes, test.model); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestMostPromisingChangesAreTried(t *testing.T) {
	p := &saved.Profile{Thunks: []saved.Thunk{{Made: 1000, Pays: true}, {Made: 1000}}}
	for i := range limits.ChangesTried + 2 {
		p.Suggestions = append(p.Suggestions, saved.Suggestion{Site: saved.Site{Line: i}, Avoided: int64(i)})
	}
	changes, more := changesOf(p)
	if len(changes) != limits.ChangesTried || more != 3 || !changes[0].undelay || changes[1].Line != 3 {
		t.Errorf("got %d changes and %d more, beginning with %+v and %+v", len(changes), more, changes[0], changes[1])
	}
}
