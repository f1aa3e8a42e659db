package main

import (
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"

	"github.com/lazyvet/lazyvet/lazy"
)

func total(xs []int) (sum int) {
	for _, x := range xs {
		sum += len(fmt.Sprint(x))
	}
	return sum
}

func rule(width int) string { return strings.Repeat("-", total([]int{width})) }

// The caller of these three goes on to change what the closures read.

func overSlice(xs []int) func(int) int {
	return func(i int) int { return total(xs) + i }
}

func overPointer(width *int) func(int) int {
	return func(i int) int { return len(rule(*width)) + i }
}

func overMap(m map[int]bool) func(int) int {
	return func(i int) int { return len(slices.Sorted(maps.Keys(m))) + i }
}

func changedByCaller() {
	xs, width, m := []int{1}, 1, map[int]bool{}
	f, g, h := overSlice(xs), overPointer(&width), overMap(m)
	for i := range 3 {
		xs[0], width, m[i] = xs[0]*10, width*10, true
		fmt.Println(f(i), g(i), h(i))
	}
}

func lent(xs []int) func(int) int {
	return func(i int) int { return total(xs) + i } // want `unshared.*outside$`
}

func kept(xs []int) func(int) int {
	return func(i int) int { return total(xs) + i } // want `unshared.*no fix: it reads a slice's elements`
}

var later func(int) int

func changesOtherMemory() {
	f, results := lent([]int{1, 20}), make([]int, 3)
	later = kept([]int{1, 20})
	for i := range results {
		results[i] = f(i) + later(i)
		fmt.Println(total(results))
	}
}

// The sort moves elements, but not those that the work reads.
func sortedBeside() []int {
	weights, xs := []int{10, 200}, []int{3, 9, 4}
	sort.Slice(xs, func(i, j int) bool {
		by := total(weights) // want `unshared.*outside$`
		return xs[i]%by < xs[j]%by
	})
	return xs
}

func sortedItself(xs []int) []int {
	sort.Slice(xs, func(i, j int) bool {
		by := total(xs[:2])
		return xs[i]%by < xs[j]%by
	})
	return xs
}

func mayAlias(weights, out []int) {
	for i := range out {
		t := lazy.Delay(func() int { return total(weights) }) // want `unshared.*no fix: it reads a slice's elements`
		if i%2 == 0 {
			out[i] = t.Force()
		}
	}
}

type page struct {
	width int
	lines []lazy.Thunk[string]
}

func (p *page) assignsOtherField(n int) {
	for i := range n {
		p.lines = append(p.lines, lazy.Delay(func() string { return rule(p.width) + fmt.Sprint(i) })) // want `unshared.*outside$`
	}
}

type frame struct{ size int }

func (f frame) top() string { return rule(f.size) }

func valueMethod(f frame) {
	for i := range 4 {
		top := lazy.Delay(f.top) // want `unshared.*outside$`
		if i%2 == 0 {
			fmt.Println(top.Force())
		}
	}
}

func failure(width int) error { return fmt.Errorf("no room for %s", rule(width)) }

// Errors are told apart by identity.
func collectsErrors() bool {
	var errs []error
	fail := func(int) { errs = append(errs, failure(3)) }
	fail(1)
	fail(2)
	return errs[0] == errs[1]
}

func fallible(width int) (int, error) { return 0, failure(width) }

func comparesErrors() bool {
	try := func(n int) (int, error) {
		size, err := fallible(3)
		return size + n, err
	}
	_, first := try(1)
	_, second := try(2)
	return first == second
}

func onlyTestsErrors() bool {
	try := func(n int) (int, error) {
		size, err := fallible(3) // want `unshared.*outside$`
		return size + n, err
	}
	_, first := try(1)
	_, second := try(2)
	return first == nil || second == nil
}

func base(width, n int) int  { return len(rule(width)) * n }
func price(width, n int) int { return base(width, n) + 1 }

func twoCallsDeep() int {
	f := func(n int) int { return price(7, n) } // want `unshared.*lazyvet -fix may mend it: the work lies more than one call deep`
	return f(1) + f(2)
}

func taxed(width, n int) int  { return price(width, n) * 2 }
func billed(width, n int) int { return taxed(width, n) + 3 }

func tooDeep() int {
	f := func(n int) int { return billed(7, n) }
	return f(1) + f(2)
}

// Nothing shows that this closure is called often.
func pricer(width int) func(int) int {
	return func(n int) int { return price(width, n) }
}

func main() {
	f := pricer(3)
	fmt.Println(tooDeep(), f(1), f(2))
	changedByCaller()
	changesOtherMemory()
	xs, p := sortedItself(sortedBeside()), &page{width: 3}
	mayAlias(xs, xs)
	p.assignsOtherField(3)
	valueMethod(frame{2})
	fmt.Println(xs, p.lines[1].Force(), collectsErrors(), comparesErrors(), onlyTestsErrors(), twoCallsDeep())
}
