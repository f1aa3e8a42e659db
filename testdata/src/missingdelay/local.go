package main

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lazyvet/lazyvet/lazy"
)

func intoDelay(n int) lazy.Thunk[string] {
	text := render(n) // want `missingdelay: render\(n\) is costly \(it loops at work.go:\d+: some \S+ a call\), but its value is only used in the body of lazy.Delay \(local.go:15\); delay it too$`
	return lazy.Delay(func() string { return strings.ToUpper(text) })
}

func intoOnceValue(n int) func() int {
	text := render(n) // want `only used in the body of sync.OnceValue`
	return sync.OnceValue(func() int { return strings.Count(text, "1") })
}

func intoOnce(once *sync.Once, n int) {
	text := render(n) // want `only used in the body of a sync.Once`
	once.Do(func() { fmt.Println(text) })
}

func intoGetter(n int) func() string {
	text := render(n) // want `only handed back by a function that may never be called`
	return func() string { return text }
}

func intoReady(n int) {
	kept = append(kept, lazy.Ready("#"+render(n))) // want `only wrapped by lazy.Ready`
}

func throughAnExpression(n int) lazy.Thunk[string] {
	text := render(n) // want "missingdelay"
	size := strconv.Itoa(len(text))
	return lazy.Delay(func() string { return strings.Repeat(size, n) })
}

func bothResults(n int) lazy.Thunk[string] {
	text, size := measure(n) // want "missingdelay"
	return lazy.Delay(func() string { return fmt.Sprint(size, text) })
}

func nestedGetsOneFinding(n int) {
	kept = append(kept, lazy.Ready(strings.Repeat(render(n), 2))) // want `missingdelay: strings.Repeat`
}

func inRangeOverFunc(words string) {
	for word := range strings.FieldsSeq(words) {
		text := render(len(word)) // want `is costly .* for each item`
		kept = append(kept, lazy.Delay(func() string { return strings.ToUpper(text) }))
	}
}

var (
	table  = render(100) // want "missingdelay"
	digits = sync.OnceValue(func() int { return strings.Count(table, "7") })
)

func oneResultIsStrict(n int) (bool, lazy.Thunk[string]) {
	text, size := measure(n)
	return size > 3, lazy.Delay(func() string { return strings.ToUpper(text) })
}

func alsoPrinted(n int) lazy.Thunk[string] {
	text := render(n)
	fmt.Println(text)
	return lazy.Delay(func() string { return strings.ToUpper(text) })
}

func alsoReturned(n int) (string, lazy.Thunk[string]) {
	text := render(n)
	return text, lazy.Delay(func() string { return strings.ToUpper(text) })
}

func notCostly(n int) lazy.Thunk[string] {
	text := strconv.Itoa(n)
	return lazy.Delay(func() string { return strings.Repeat(text, n) })
}

func noisy(n int) string {
	fmt.Println("working")
	return render(n)
}

func wantedForItsEffect(n int) lazy.Thunk[string] {
	text := noisy(n)
	return lazy.Delay(func() string { return strings.ToUpper(text) })
}

func plainClosure(n int) func(int) byte {
	text := render(n)
	return func(i int) byte { return text[i] }
}

func framed(t lazy.Thunk[string]) string { return "[" + t.Force() + "]" }

func readyIsAlwaysForced(n int) string { return framed(lazy.Ready(render(n))) }

func getterIsAlwaysCalled(n int) int {
	text := render(n)
	get := func() string { return text }
	return len(get())
}

func clockIsReadNow() lazy.Thunk[string] {
	stamp := time.Now().Format(time.RFC3339) // want "missingdelay"
	return lazy.Delay(func() string { return strings.ToUpper(stamp) })
}
