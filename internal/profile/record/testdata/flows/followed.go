package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand"
	"strings"
	"sync"
	"text/tabwriter"

	"flows/store"
	"flows/work"
)

func locals() {
	for i := range n {
		a := work.Int(i)    // suggest 10/100
		var b = work.Int(i) // suggest 5/100
		a, b = b, a
		if i%10 == 0 {
			total += b
		}
		if i%20 == 0 && a > 0 {
			total++
		}
	}
}

func pick(first bool, a, b int) int {
	if first {
		return a
	}
	return b
}

func parameters() {
	f := pick
	for i := range n {
		total += pick(i < 3, work.Int(i), 0) // suggest 3/100
		total += f(i < 4, work.Int(i), 0)    // suggest 4/100
	}
}

func swapped(a, b int) (x, y int) {
	defer func() { total += pick(true, 0, 1) }()
	return b, a
}

func results() {
	for i := range n {
		x, err := work.Both(i) // suggest 7/100
		if i < 7 && err == nil {
			total += x
		}
		a := work.Int(i) // suggest 2/100
		if p, q := swapped(a, 0); i < 2 {
			total += q
		} else {
			total += p
		}
	}
}

type record struct {
	flag, other bool
	small       int32
	next        *record
}

func fields() {
	var list *record
	for i := range n {
		list = &record{
			flag:  work.Bool(i), // suggest 1/100
			other: work.Bool(i),
			next:  list,
		}
		list.small = work.Small(i) // suggest 2/100
	}
	if list.flag {
		total++
	}
	total += int(list.small + list.next.small)
	for r := list; r != nil; r = r.next {
		if r.other {
			total++
		}
	}
}

func pointers() {
	for i := range n {
		x := work.Int(i) // suggest 6/100
		p := &x
		q := new(int)
		*q = *p
		if i < 6 {
			total += *q
		}
	}
	for x, i := 0, 0; i < n; i++ {
		if p := &x; i == 50 {
			total += *p
		}
		x = work.Int(i) // suggest 1/100
	}
}

func elements() {
	var grown []int
	for i := range n {
		grown = append(grown, work.Int(i)) // suggest 5/100
	}
	moved := make([]int, n)
	copy(moved, grown)
	moved = append(moved[:10], moved[50:]...)
	for _, x := range moved[8:13] {
		total += x
	}
}

func arrays() {
	var long [n]int
	for i := range n {
		long[i] = work.Int(i) // suggest 1/100
		short := [2]int{
			work.Int(i), // suggest 3/100
			work.Int(i),
		}
		same := short
		total += same[1]
		if i < 3 {
			total += same[0]
		}
	}
	total += long[42]
}

func maps() {
	byName := map[string][]int{}
	for i := range n {
		byName[fmt.Sprint(i)] = work.List(i) // suggest 2/100
		literal := map[int]*work.Point{
			1: {X: work.Int(i)}, // suggest 4/100
		}
		if p, ok := literal[1]; ok && i < 4 {
			total += p.X
		}
	}
	total += byName["7"][0]
	for name, list := range byName {
		if name == "9" {
			total += len(list) + list[0]
		}
	}
}

func channels() {
	ch := make(chan int, n)
	for range n {
		ch <- work.Int(1) // suggest 8/100
	}
	close(ch)
	i := 0
	for x := range ch {
		if i++; i <= 8 {
			total += x
		}
	}
}

func selects() {
	ch := make(chan work.Point, 1)
	for i := range n {
		select {
		case ch <- work.Locate(i): // suggest 2/100
		default:
		}
		if i%10 == 0 {
			select {
			case p, ok := <-ch:
				if ok && i < 20 {
					total += p.X
				}
			default:
			}
		}
	}
}

type shape interface{ area(exact bool) int }

type square struct{ rough, exact int }

func (s square) area(exact bool) int { return pick(exact, s.exact, s.rough) }

func interfaces() {
	for i := range n {
		shapes := []shape{
			square{1, work.Int(i)},  // suggest 3/100
			&square{1, work.Int(i)}, // suggest 3/100
		}
		for _, s := range shapes {
			total += s.area(i < 3)
		}
		var boxed any = square{1, work.Int(i)} // suggest 5/100
		switch s := boxed.(type) {
		case square:
			total += pick(i < 5, s.exact, s.rough)
		}
	}
}

func closures() {
	var getters []func() int
	for i := range n {
		x := work.Int(i) // suggest 2/100
		getters = append(getters, func() int { return x })
	}
	total += getters[3]() + getters[4]()
	getters[5]()
}

func generics() {
	var points store.Stack[work.Point]
	var pairs store.Stack[store.Pair[int, string]]
	for i := range n {
		points.Push(work.Locate(i)) // suggest 2/100
		x := work.Int(i)            // suggest 1/100
		pairs.Push(store.MakePair(x, ""))
	}
	total += points.Pop().X + points.Pop().X + pairs.Pop().First + len(pairs.Pop().Second)
}

func goroutines() {
	var wg sync.WaitGroup
	out := make([]int, n)
	for i := range n {
		wg.Add(1)
		go func(x int) {
			defer wg.Done()
			out[i] = pick(i < 9, x, 0) + 1
		}(work.Int(i)) // suggest 9/100
	}
	wg.Wait()
	total += out[3]
}

func iterators() {
	var s store.Stack[int]
	for i := range n {
		s.Push(work.Int(i)) // suggest 4/100
	}
	for i, x := range s.All() {
		if i%25 == 0 {
			total += x
		}
	}
}

func last(xs ...int) int { return xs[len(xs)-1] }

func variadics() {
	for i := range n {
		total += last(
			work.Int(i), // suggest 0/100
			work.Int(i),
		)
	}
}

type segment struct{ from, to work.Point }

func wholes() {
	segments := make([]segment, n)
	for i := range segments {
		segments[i].from = work.Locate(i) // suggest 2/100
		segments[i].to = work.Locate(i)   // suggest 1/100
	}
	p := &segments[1].from
	copied := segments[2]
	total += p.X + copied.from.X + segments[3].to.X
}

func manyInts() (sum int) {
	for i := range n {
		sum += work.Int(i)
	}
	return sum
}

var (
	neverRead = manyInts() // suggest 0/1
	readEarly = readLate + 1
	readLate  = manyInts()
)

func globals() { total += readEarly }

func describe(x int) string { return strings.Repeat("x", x%3) }

func hiddenWaste() {
	for i := range n {
		x := work.Int(i)    // suggest 1/100
		name := describe(x) // suggest 1/100
		if i == 0 {
			total += len(name)
		}
	}
}

// render writes only to memory that it has made itself.
func render(i int) string {
	var b strings.Builder
	seen, parts := map[int]bool{}, strings.Fields("a b c")
	count := 0
	add := func(x int) { count += x }
	for j := range 20 {
		seen[j], parts[j%3] = true, "x"
		add(j)
		fmt.Fprintf(&b, "%d", i+count)
		b.WriteString(parts[0])
	}
	return b.String()
}

func freshMemory() {
	for i := range n {
		text := render(i) // suggest 1/100
		if i == 0 {
			total += len(text)
		}
	}
}

func stage(in <-chan int) <-chan int {
	out := make(chan int)
	go func() {
		defer close(out)
		for x := range in {
			out <- x
		}
	}()
	return out
}

func pipelines() {
	source := make(chan int)
	go func() {
		defer close(source)
		for i := range n {
			source <- work.Int(i) // suggest 3/100
		}
	}()
	i := 0
	for x := range stage(stage(source)) {
		if i++; i <= 3 {
			total += x
		}
	}
}

func methodValues() {
	var areas []func(bool) int
	for i := range n {
		areas = append(areas, square{1, work.Int(i)}.area) // suggest 4/100
	}
	for i, area := range areas {
		total += area(i < 4)
	}
}

func decode(data []byte) (doc document) {
	if json.Unmarshal(data, &doc) != nil {
		return document{}
	}
	return doc
}

// tabulate uses library objects that act only on what it has made itself.
func tabulate(seed int) string {
	var b strings.Builder
	w, r := tabwriter.NewWriter(&b, 0, 8, 1, ' ', 0), rand.New(rand.NewSource(int64(seed)))
	for lines := bufio.NewScanner(strings.NewReader("a\nb")); lines.Scan(); {
		fmt.Fprintf(w, "%s\t%d\n", lines.Text(), r.Intn(9))
	}
	w.Flush()
	return b.String()
}

func freshLibraryObjects() {
	data := []byte(`{"Size": 1}`)
	for i := range n {
		doc := decode(data)  // suggest 1/100
		table := tabulate(i) // suggest 1/100
		if i == 0 {
			total += doc.Size + len(table)
		}
	}
}
