package fixpoint

import (
	"math/rand/v2"
	"testing"
)

const gaveUp = -1

func newTable(eval func(t *Table[int, int], key int) int, fault func(int, any)) *Table[int, int] {
	var t *Table[int, int]
	t = New(Equations[int, int]{
		Start:  func(int) int { return 0 },
		Eval:   func(key int) int { return eval(t, key) },
		Equal:  func(a, b int) bool { return a == b },
		GiveUp: func(int) int { return gaveUp },
		Fault:  fault,
	})
	return t
}

// The set of nodes that each node reaches, as a bit mask, must not depend on
// the order of the questions.
func TestReachability(t *testing.T) {
	const nodes = 12
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var succs [nodes][]int
		var want [nodes]int
		for n := range nodes {
			want[n] = 1 << n
			for range rng.IntN(3) {
				succs[n] = append(succs[n], rng.IntN(nodes))
			}
		}
		for range nodes {
			for n := range nodes {
				for _, s := range succs[n] {
					want[n] |= want[s]
				}
			}
		}
		table := newTable(func(table *Table[int, int], n int) int {
			set := 1 << n
			for _, s := range succs[n] {
				set |= table.Get(s)
			}
			return set
		}, nil)
		for _, n := range rng.Perm(nodes) {
			if got := table.Get(n); got != want[n] {
				t.Fatalf("seed %d: node %d reaches %b, want %b", seed, n, got, want[n])
			}
		}
	}
}

func TestOscillationGivesUp(t *testing.T) {
	table := newTable(func(table *Table[int, int], key int) int { return 1 - table.Get(key) }, nil)
	if got := table.Get(0); got != gaveUp {
		t.Errorf("got %d, want %d", got, gaveUp)
	}
}

func TestFaultStaysInItsKey(t *testing.T) {
	var faulty []int
	table := newTable(func(table *Table[int, int], key int) int {
		if key == 1 {
			panic("bug")
		}
		return 10 + table.Get(1)
	}, func(key int, _ any) { faulty = append(faulty, key) })
	if got := table.Get(0); got != 10+gaveUp || len(faulty) != 1 || faulty[0] != 1 {
		t.Errorf("got %d with faults in %v, want %d with a fault in [1]", got, faulty, 10+gaveUp)
	}
}
