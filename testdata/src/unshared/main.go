package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lazyvet/lazyvet/lazy"

	"example/unshared/internal/geo"
)

func work(n int) int {
	sum := 0
	for i := range n {
		sum += i * i
	}
	return sum
}

func squares(n int) []int {
	var list []int
	for i := range n {
		list = append(list, i*i)
	}
	return list
}

func total(xs []int) (sum int) {
	for _, x := range xs {
		sum += x
	}
	return sum
}

func sumOver(n int, f func(int) int) (sum int) {
	for i := range n {
		sum += f(i)
	}
	return sum
}

func some(i int, t lazy.Thunk[int]) int {
	if i%2 == 0 {
		return t.Force()
	}
	return 0
}

func nestedLoops(n, size int) (sum int) {
	// Rows first.
rows:
	for i := range n {
		for j := 0; j < n; j++ {
			if j > i {
				continue rows
			}
			sum += some(j, lazy.Delay(func() int { return work(size) + j })) // want `unshared: work\(size\) is costly.*every turn of the loop.*outside$`
		}
	}
	return sum
}

func innerLoopOnly(n int) (sum int) {
	for i := range n {
		for j := range n {
			sum += some(j, lazy.Delay(func() int { return work(i) + j })) // want `unshared`
		}
	}
	return sum
}

func throughLocal(n, size int) (sum int) {
	for i := range n {
		sum += some(i, lazy.Delay(func() int {
			half := size / 2
			return work(half) * i // want `unshared`
		}))
	}
	return sum
}

func ownLoop(n, size int) (sum int) {
	for i := range n {
		t := lazy.Delay(func() int { // want `unshared: the body of this thunk is costly`
			product := 1
			for k := range size {
				product += k
			}
			return product
		})
		sum += some(i, t)
	}
	return sum
}

func table() int { return work(50) }

func namedBody(n int) (sum int) {
	for i := range n {
		sum += some(i, lazy.Delay(table)) // want `unshared`
	}
	return sum
}

func inIterator(xs []int, size int) (sum int) {
	for x := range slices.Values(xs) {
		sum += some(x, lazy.Delay(func() int { return work(size) + x })) // want `unshared`
	}
	return sum
}

func unchangedSlice(n int, xs []int) (sum int) {
	for i := range n {
		sum += some(i, lazy.Delay(func() int { return total(xs) + i })) // want `unshared.*outside$`
	}
	return sum
}

func changedSlice(n int, xs []int) (sum int) {
	for i := range n {
		xs[0] = i
		sum += some(i, lazy.Delay(func() int { return total(xs) }))
	}
	return sum
}

func changedVariable(n int) (sum int) {
	size := 0
	for i := range n {
		size += 2
		sum += some(i, lazy.Delay(func() int { return work(size) }))
	}
	return sum
}

func readResult(n int) func(int) int {
	return func(i int) int { return squares(n)[i] } // want `unshared.*every call of the closure.*outside$`
}

func mutatedResult(n int) func(int) int {
	return func(i int) int {
		list := squares(n)
		list[i]++
		return total(list)
	}
}

func sortedResult(n int) func(int) int {
	return func(i int) int {
		list := squares(n)
		slices.Reverse(list)
		return list[i]
	}
}

func mutatedByCaller(n int) (sum int) {
	for i := range n {
		t := lazy.Delay(func() []int { return squares(n) })
		if i%2 == 0 {
			list := t.Force()
			list[0]++
			sum += list[0]
		}
	}
	return sum
}

func noisy(n int) int {
	fmt.Print(".")
	return work(n)
}

func effects(n int) int {
	return sumOver(n, func(i int) int { return noisy(n) + i }) +
		sumOver(n, func(i int) int { return work(int(time.Now().Unix()%2))*0 + i })
}

func calledOnce(n int) int {
	f := func(i int) int { return work(n) + i }
	return f(1)
}

func onlyIfAsked(d int) func(int) int {
	return func(i int) int {
		if i < 100 {
			return i
		}
		return work(10 / d) // want `unshared.*outside$`
	}
}

func onlyOnFailure(names []string) func(int) (int, error) {
	return func(i int) (int, error) {
		if i < 0 {
			return 0, errors.New(strings.Join(slices.Sorted(slices.Values(names)), ","))
		}
		return i, nil
	}
}

func matcher(pattern string) func(string) bool {
	return func(s string) bool {
		re, err := regexp.Compile(pattern) // want `unshared.*outside$`
		return err == nil && re.MatchString(s)
	}
}

func search(xs []int, size int) int {
	return slices.IndexFunc(xs, func(x int) bool { return x > work(size) }) // want `unshared`
}

var offset = func(i int) int { return work(30) + i } // want `unshared`

type shape struct{ side int }

func (s shape) scaled(k int) int { return work(s.side) * k }

func pick[T any](n int, xs ...T) T {
	steps := n * 2
	return xs[work(steps)%len(xs)]
}

func consume(n, k int) int {
	base := work(n)
	n--
	return base + n*k
}

func inline(n, k int) int {
	sum := 0
	for i := range n {
		sum += i
	}
	return sum * k
}

func partial(n int) int {
	s := shape{n}
	return sumOver(n, func(k int) int { return s.scaled(k) }) + // want `unshared: s.scaled\(k\) repeats work\(s.side\).*done once$`
		sumOver(n, func(k int) int { return shape{k}.scaled(n) }) +
		sumOver(n, func(k int) int { return geo.Mixed(n, k) })
}

func partialGeneric(n int) int {
	return sumOver(n, func(k int) int { return pick(n, k, 2, 3) }) // want `unshared.*done once$`
}

func partialElsewhere(n int) int {
	return sumOver(n, func(k int) int { return geo.Offset(n, k) }) // want `unshared.*lazyvet -fix may mend it`
}

func partialRefused(n int) int {
	return sumOver(n, func(k int) int { return consume(n, k) }) + // want `unshared.*no fix: consume assigns its parameter n`
		sumOver(n, func(k int) int { return inline(n, k) }) // want `unshared.*no fix: the work is a loop`
}

func main() {
	xs := []int{3, 1, 4, 1, 5}
	fmt.Println(nestedLoops(4, 9), innerLoopOnly(4), throughLocal(4, 9), ownLoop(4, 9), namedBody(4), inIterator(xs, 9))
	fmt.Println(unchangedSlice(4, xs), changedSlice(4, xs), changedVariable(4), mutatedByCaller(4), effects(3), calledOnce(3))
	fmt.Println(sumOver(4, readResult(5)), sumOver(4, mutatedResult(5)), sumOver(4, sortedResult(5)), sumOver(4, onlyIfAsked(0)))
	check, matches := onlyOnFailure([]string{"b", "a"}), matcher("a+")
	for i := -1; i < 1; i++ {
		fmt.Println(check(i))
		fmt.Println(matches("caa"), offset(i))
	}
	fmt.Println(search(xs, 2), partial(4), partialGeneric(4), partialElsewhere(4), partialRefused(4))
}
