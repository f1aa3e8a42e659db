// Work that is done by a closure that calls itself.
package main

import (
	"fmt"
)

type graph struct{ adj map[int][]int }

func (g *graph) reach(from int) map[int]bool {
	seen := map[int]bool{}
	var visit func(int)
	visit = func(n int) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, m := range g.adj[n] {
			visit(m)
		}
	}
	visit(from)
	return seen
}

func (g *graph) connected(a, b int) bool {
	seen := g.reach(a) // want "eagerlocal"
	if a == b {
		return true
	}
	return seen[b]
}

func inverted(g *graph) (map[int][]int, int) {
	r, n := map[int][]int{}, 0
	for a := range 20 {
		for _, b := range g.adj[a] {
			r[b] = append(r[b], a)
			n++
		}
	}
	return r, n
}

func parents(g *graph, n int) int {
	rev, edges := inverted(g) // want "eagerlocal"
	if n == 0 {
		return 0
	}
	return len(rev[n]) + edges
}

type result struct {
	n    int
	seen map[int]bool
}

func viaStruct(g *graph, n int, full bool) result {
	r := result{n: n, seen: g.reach(n)} // want "eagerlocal"
	if !full {
		return result{n: n}
	}
	return r
}

func viaClosure(g *graph, n int, report bool) {
	seen := g.reach(n) // want "eagerlocal"
	show := func() { fmt.Println(len(seen)) }
	if report {
		show()
	}
}

func viaType(g *graph, v any) int {
	seen := g.reach(0) // want "eagerlocal"
	switch v := v.(type) {
	case int:
		return v
	case string:
		return len(seen) + len(v)
	}
	return 0
}

func viaSelect(g *graph, ch chan int) int {
	seen := g.reach(0)
	select {
	case v := <-ch:
		return v + len(seen)
	default:
		return 0
	}
}

func main() {
	g := &graph{map[int][]int{}}
	for i := range 20 {
		g.adj[i] = []int{i + 1}
	}
	n := 0
	for i := range 300 {
		k := i / 299
		if g.connected(0, k) {
			n++
		}
		n += parents(g, k) + viaStruct(g, k, k == 1).n + viaType(g, k)
		viaClosure(g, k, k == 1)
	}
	fmt.Println(n, viaType(g, "s"), viaSelect(g, nil))
}
