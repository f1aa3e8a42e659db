package main

import (
	"bufio"
	"container/list"
	"encoding/json"
	"fmt"
	"io"
	stdmaps "maps"
	"math/rand"
	"net/textproto"
	"os"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"

	"flows/store"
	"flows/work"
)

// Nothing in this file may be suggested.

func ignore(int) {}

// after returns a costly result once it has done something.
func after(i int, effect func()) int {
	effect()
	return work.Int(i)
}

func failing(i int) int {
	if work.Int(i) >= 0 && i == 50 {
		panic("fifty")
	}
	return i
}

func effects() {
	var (
		captured int
		pointer  = new(int)
		slice    = make([]byte, 1)
		table    = map[int]int{}
		ch       = make(chan int, n)
		builder  strings.Builder
		counter  atomic.Int64
		writer   io.Writer = os.Stdout
		numbers            = []int{2, 1}
		write              = os.Stdout.WriteString
		roomy              = make([]int, 0, 1)
		random             = rand.New(rand.NewSource(1))
		buffered           = bufio.NewWriter(&builder)
	)
	for i := range n {
		ignore(after(i, func() { total++ }))
		ignore(after(i, func() { captured++ }))
		ignore(after(i, func() { *pointer = i }))
		ignore(after(i, func() { slice[0]++ }))
		ignore(after(i, func() { table[i] = i }))
		ignore(after(i, func() { delete(table, i) }))
		ignore(after(i, func() { ch <- i }))
		ignore(after(i, func() { <-ch }))
		ignore(after(i, func() { builder.WriteByte('x') }))
		ignore(after(i, func() { fmt.Fprint(&builder, i) }))
		ignore(after(i, func() { counter.Add(1) }))
		ignore(after(i, func() { fmt.Print("") }))
		ignore(after(i, func() { fmt.Fprint(writer, "") }))
		ignore(after(i, func() { writer.Write(nil) }))
		ignore(after(i, func() { write("") }))
		ignore(after(i, func() { slices.Sort(numbers) }))
		ignore(after(i, func() { copy(numbers, []int{1}) }))
		ignore(after(i, func() { _ = append(numbers[:1], i) }))
		ignore(after(i, func() { _ = append(roomy, i) }))
		ignore(after(i, func() { random.Int() }))
		ignore(after(i, func() { rand.NormFloat64() }))
		ignore(after(i, func() { buffered.WriteByte('x') }))
		ignore(after(i, func() { bufio.NewWriter(os.Stdout).Flush() }))
		ignore(after(i, func() { json.NewEncoder(&builder).Encode(i) }))
		ignore(after(i, func() { json.Unmarshal([]byte("1"), pointer) }))
		ignore(after(i, func() { go ignore(0) }))
		ignore(after(i, func() {
			if i == n-1 { // one evaluation is enough
				total++
			}
		}))
		func() {
			defer func() { recover() }()
			ignore(failing(i))
		}()
	}
}

type document struct {
	Size  int
	Parts map[string]*document
}

func libraries() {
	var shared sync.Map
	queue := list.New()
	for i := range n {
		_, _ = json.Marshal([]*document{{Size: work.Int(i), Parts: map[string]*document{"a": {Size: work.Int(i)}}}})
		total += len(fmt.Sprint(work.Locate(i), &work.Point{X: work.Int(i)}, map[int]int{1: work.Int(i)}))
		total += slices.Max([]int{work.Int(i), work.Int(i)})
		sort.Sort(sort.IntSlice{work.Int(i), work.Int(i)})
		shared.Store(i, work.Int(i))
		header := textproto.MIMEHeader{}
		stdmaps.Copy(header, map[string][]string{"Key": {render(i)}})
		total += len(header.Get("Key"))
		queue.PushBack(work.Int(i))
		total += int(reflect.ValueOf(&document{Size: work.Int(i)}).Elem().Field(0).Int())
		ch := make(chan int, 2)
		ch <- work.Int(i)
		reflect.ValueOf(ch).Recv()
		_ = strings.Map(func(r rune) rune {
			mapped := work.Small(i)
			return mapped
		}, "x")
		if (work.Point{X: work.Int(i)}) == (work.Point{}) {
			total++
		}
	}
}

type getter interface{ Get() int }

type inner struct{ n int }

func (i inner) Get() int       { return i.n }
func (i inner) String() string { return fmt.Sprint(i.n) }

type byValue struct{ inner }

type byPointer struct{ *inner }

func get[T getter](g T) int { return g.Get() }

// The compiler's wrappers copy these receivers where no hook sees it.
func receivers() {
	for i := range n {
		for _, g := range []getter{
			byValue{inner{work.Int(i)}},
			&byValue{inner{work.Int(i)}},
			byPointer{&inner{work.Int(i)}},
			&byPointer{&inner{work.Int(i)}},
		} {
			total += g.Get()
		}
		bound := inner{work.Int(i)}.Get
		total += bound() + inner.Get(inner{work.Int(i)}) + (*inner).Get(&inner{work.Int(i)})
		total += get(inner{work.Int(i)}) + get(&inner{work.Int(i)})
		total += store.Wrap(work.Int(i)).Get()
	}
}

func deferred() {
	for i := range n {
		x := work.Int(i)
		defer func(x int) { total += x }(x)
		add := inner{work.Int(i)}.add
		defer add()
	}
}

func (i inner) add() { total += i.n }

func (i inner) all(yield func(int) bool) { yield(i.n + 1) }

// The receivers of bound methods are needed, whoever calls those.
func boundMethods() {
	for i := range n {
		new(sync.Once).Do(inner{work.Int(i)}.add)
		total += sync.OnceValue(inner{work.Int(i)}.Get)()
		for x := range (inner{work.Int(i)}).all {
			total += x
		}
	}
}
