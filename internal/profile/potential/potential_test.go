package potential

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
)

// A recorder makes a run as the hook would.
type recorder struct {
	Run
	open []hook.Label
}

func newRecorder(sites int) *recorder {
	return &recorder{Run: Run{Values: make([]hook.Value, 1), Sites: sites}, open: []hook.Label{0}}
}

func (r *recorder) current() hook.Label { return r.open[len(r.open)-1] }

func (r *recorder) begin(site int) {
	r.Values = append(r.Values, hook.Value{Site: uint32(site), Parent: r.current()})
	r.open = append(r.open, hook.Label(len(r.Values)-1))
}

// end finishes the current value, which did some work of its own.
func (r *recorder) end(work int) hook.Label {
	l := r.current()
	r.open = r.open[:len(r.open)-1]
	v := &r.Values[l]
	v.Site |= hook.Finished
	v.Work += float32(work)
	r.Work += int64(work)
	if v.Parent != 0 {
		r.Values[v.Parent].Work += v.Work
	}
	return l
}

func (r *recorder) leaf(site, work int, uses ...hook.Label) hook.Label {
	r.begin(site)
	for _, l := range uses {
		r.use(l)
	}
	return r.end(work)
}

func (r *recorder) use(l hook.Label) {
	if r.current() == 0 {
		r.Values[l].User = hook.Pinned
	} else {
		r.Uses = append(r.Uses, hook.Use{Value: l, User: r.current()})
	}
}

// randomRun has nested values, uses, results handed on, several results, and gaps.
func randomRun(rng *rand.Rand, values, sites, reach int) *Run {
	r := newRecorder(sites)
	var done []hook.Label
	recent := func() hook.Label { return done[len(done)-1-rng.IntN(min(len(done), reach))] }
	for len(r.Values) < values || r.current() != 0 {
		switch roll := rng.IntN(20); {
		case roll < 6 && len(r.Values) < values:
			r.begin(1 + rng.IntN(sites))
		case roll < 13 && r.current() != 0:
			l := r.end(1 + rng.IntN(60))
			if len(done) > 0 && roll == 11 {
				r.Values[l].Inner = recent()
			} else if len(done) > 0 && roll == 12 {
				r.Values = append(r.Values, hook.Value{Site: hook.OneResult | hook.Finished, Parent: l, Inner: recent()})
				done = append(done, hook.Label(len(r.Values)-1))
			}
			done = append(done, l)
		case roll == 19 && rng.IntN(4) == 0:
			r.Values = append(r.Values, hook.Value{})
		case roll >= 13 && len(done) > 0:
			r.use(recent())
		}
	}
	return &r.Run
}

func TestRoundsAgreeWithTheReference(t *testing.T) {
	uncovering := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		run := randomRun(rng, 5+rng.IntN(50), 1+rng.IntN(6), 1+rng.IntN(10))
		allowed := append([]bool{false}, slices.Repeat([]bool{true}, run.Sites)...)
		r := newValueTree(run).newRounds(run.Work)
		got, want := r.play(allowed), playReference(run)
		var avoided, stacked int64
		for _, p := range got {
			uncovering += len(p.After)
			avoided, p.After = avoided+p.Avoided, nil
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d:\n got %s\nwant %s", seed, describe(got), describe(want))
		}
		for _, s := range r.stacks() {
			stacked += s.Work
		}
		if stacked != avoided {
			t.Fatalf("seed %d: the stacks hold %d steps, and the picks avoid %d", seed, stacked, avoided)
		}
	}
	if uncovering < 500 {
		t.Errorf("only %d picks uncovered waste of another, so the runs are too tame", uncovering)
	}
}

func describe(picks []*Pick) (text string) {
	for _, p := range picks {
		text += fmt.Sprintf("%+v ", *p)
	}
	return text
}

func TestWhichSitesAreSuggested(t *testing.T) {
	for _, test := range []struct {
		name string
		turn func(r *recorder, i int) // is done 1000 times
		want []int
	}{
		{"costly and unused", func(r *recorder, _ int) { r.leaf(1, 50) }, []int{1}},
		{"cheaper than a thunk", func(r *recorder, _ int) { r.leaf(1, 5) }, nil},
		{"nearly always used", func(r *recorder, i int) {
			if l := r.leaf(1, 50); i >= 10 {
				r.use(l)
			}
		}, nil},
		{"one effect", func(r *recorder, i int) {
			if l := r.leaf(1, 50); i == 7 {
				r.Values[l].Site |= hook.HadEffect
			}
		}, nil},
		{"one panic", func(r *recorder, i int) {
			if l := r.leaf(1, 50); i == 7 {
				r.Values[l].Site &^= hook.Finished
			}
		}, nil},
		{"cut short", func(r *recorder, i int) {
			if l := r.leaf(1, 50); i == 999 {
				r.Values[l].Site &^= hook.Finished
				r.Partial = true
			}
		}, []int{1}},
		{"not followed", func(r *recorder, _ int) { r.UsedBelow = 1 + int(r.leaf(1, 50)) }, nil},
		{"cheap calls that hide a costly one", func(r *recorder, _ int) {
			r.leaf(3, 2, r.leaf(2, 2, r.leaf(1, 100)))
		}, []int{3, 2, 1}},
		{"cheap calls that hide nothing", func(r *recorder, _ int) { r.leaf(2, 2, r.leaf(1, 2)) }, nil},
	} {
		r := newRecorder(3)
		for i := range 1000 {
			test.turn(r, i)
		}
		var got []int
		for _, p := range Analyze(&r.Run).Picks {
			got = append(got, p.Site)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: sites %v are suggested, want %v", test.name, got, test.want)
		}
	}
}

func TestStacksFoldRecursion(t *testing.T) {
	r := newRecorder(3)
	r.begin(1)
	for range 3 {
		r.begin(2)
		r.begin(3)
	}
	for range 3 {
		r.end(10)
		r.end(100)
	}
	r.use(r.end(1))
	want := []Stack{{[]int{2, 1}, 2, 3, 300}, {[]int{3, 2, 1}, 2, 3, 30}}
	if got := Analyze(&r.Run).Stacks; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// BenchmarkAnalyze takes ten million values in the two shapes that are hardest for the rounds.
func BenchmarkAnalyze(b *testing.B) {
	const values = 10_000_000
	measure := func(b *testing.B, run *Run) {
		for b.Loop() {
			if len(Analyze(run).Picks) == 0 {
				b.Fatal("nothing was picked")
			}
		}
	}
	b.Run("chain", func(b *testing.B) { // each erasure frees one more value
		r := newRecorder(1)
		for l := r.leaf(1, 50); l < values; {
			l = r.leaf(1, 50, l)
		}
		measure(b, &r.Run)
	})
	b.Run("random", func(b *testing.B) { // a thousand sites, each with its round
		measure(b, randomRun(rand.New(rand.NewPCG(1, 2)), values, 1000, 1000))
	})
}
