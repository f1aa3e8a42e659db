package stream_test

import (
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/lazyvet/lazyvet/lazy/stream"
)

type ints = stream.Stream[int]

func add(a, b int) int { return a + b }

func TestAgreesWithSlices(t *testing.T) {
	type pair struct {
		stream ints
		slice  []int
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		made := []pair{{}}
		for range 30 {
			a, b, n := made[random.IntN(len(made))], made[random.IntN(len(made))], random.IntN(8)
			var p pair
			switch random.IntN(7) {
			case 0, 1:
				p = pair{stream.Cons(n, a.stream), append([]int{n}, a.slice...)}
			case 2:
				p = pair{stream.Append(a.stream, b.stream), slices.Concat(a.slice, b.slice)}
			case 3:
				p = pair{stream.Take(a.stream, n), a.slice[:min(n, len(a.slice))]}
			case 4:
				p = pair{stream.Defer(func() ints { return a.stream }), a.slice}
			case 5:
				p.stream = stream.Filter(a.stream, func(x int) bool { return x != n })
				p.slice = slices.DeleteFunc(slices.Clone(a.slice), func(x int) bool { return x == n })
			case 6:
				p.stream = stream.Map(a.stream, func(x int) int { return x + n })
				for _, x := range a.slice {
					p.slice = append(p.slice, x+n)
				}
			}
			made = append(made, p)
		}
		for _, i := range random.Perm(len(made)) {
			if got := slices.Collect(made[i].stream.All()); !slices.Equal(got, made[i].slice) {
				t.Fatalf("got %v, want %v", got, made[i].slice)
			}
		}
	}
}

func TestComputesOnlyWhatIsReadAndOnlyOnce(t *testing.T) {
	var calls atomic.Int32
	counted := stream.Map(from(0), func(n int) int { calls.Add(1); return n })
	s := stream.Take(stream.Append(stream.Filter(counted, func(int) bool { return true }), counted), 100)
	if n := calls.Load(); n != 0 {
		t.Fatalf("%d elements were computed before any was read", n)
	}
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			if sum := stream.Fold(s, 0, add); sum != 4950 {
				t.Errorf("sum = %d, want 4950", sum)
			}
		})
	}
	readers.Wait()
	if n := calls.Load(); n != 100 {
		t.Errorf("%d elements were computed, want 100", n)
	}
}

func TestNext(t *testing.T) {
	head, tail, ok := stream.Cons(7, ints{}).Next()
	if head != 7 || !ok {
		t.Errorf("Next = %d, %t, want 7, true", head, ok)
	}
	if _, _, ok := tail.Next(); ok {
		t.Error("the empty stream has an element")
	}
}

func TestConstantStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	const n = 20_000
	one := stream.Cons(1, ints{})
	repeat := func(step func(ints) ints) ints {
		s := one
		for range n {
			s = step(s)
		}
		return s
	}
	for _, test := range []struct {
		name   string
		stream ints
		sum    int
	}{
		{"long", stream.Take(stream.Map(from(0), func(int) int { return 1 }), n), n},
		{"sparse", stream.Take(stream.Filter(from(0), func(x int) bool { return x == n }), 1), n},
		{"deferred", repeat(func(s ints) ints { return stream.Defer(func() ints { return s }) }), 1},
		{"appended", repeat(func(s ints) ints { return stream.Append(s, one) }), n + 1},
		{"prepended", repeat(func(s ints) ints { return stream.Append(one, s) }), n + 1},
		{"empty parts", repeat(func(s ints) ints { return stream.Append(ints{}, s) }), 1},
	} {
		if sum := stream.Fold(test.stream, 0, add); sum != test.sum {
			t.Errorf("%s: sum = %d, want %d", test.name, sum, test.sum)
		}
	}
}

func TestReadElementsAreGarbage(t *testing.T) {
	type element struct{ _ [64]byte }
	for name, read := range map[string]func(stream.Stream[*element]){
		"Fold":   func(s stream.Stream[*element]) { stream.Fold(s, 0, func(int, *element) int { return 0 }) },
		"Filter": func(s stream.Stream[*element]) { stream.Filter(s, func(*element) bool { return false }).Next() },
		"All": func(s stream.Stream[*element]) {
			for range s.All() {
			}
		},
	} {
		var first weak.Pointer[element]
		read(stream.Map(stream.Take(from(0), 10), func(i int) *element {
			e := new(element)
			if i == 0 {
				first = weak.Make(e)
			}
			if i == 9 {
				runtime.GC()
				if first.Value() != nil {
					t.Errorf("%s holds the first element while it reads the last", name)
				}
			}
			return e
		}))
	}
}

func TestFromSeqStops(t *testing.T) {
	yielded, ended := 0, false
	s, stop := stream.FromSeq(func(yield func(int) bool) {
		for yielded++; yield(yielded); {
			yielded++
		}
		ended = true
	})
	stream.Fold(stream.Take(s, 3), 0, add)
	stop()
	if got := slices.Collect(s.All()); !slices.Equal(got, []int{1, 2, 3}) || yielded != 3 || !ended {
		t.Errorf("got %v after %d yields, ended = %t; want [1 2 3] after 3, true", got, yielded, ended)
	}
}
