package main

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

type page struct {
	text  lazy.Thunk[string]
	index func() []string
	size  lazy.Thunk[int]
	noisy lazy.Thunk[int]

	once  sync.Once
	seed  string
	words []string
}

func newPage(n int) *page {
	return &page{
		text:  lazy.Delay(func() string { return strings.Repeat("a ", n) }),
		index: sync.OnceValue(func() []string { return strings.Fields(strings.Repeat("b ", n)) }),
		size:  lazy.Ready(n),
		noisy: lazy.Delay(func() int { fmt.Println("forced"); return n }),
	}
}

func (p *page) content() string { return p.text.Force() }

func (p *page) split() []string {
	p.once.Do(func() { p.words = strings.Fields(p.seed) })
	return p.words
}

func beforeBranch(p *page, full bool) string {
	text := p.text.Force() // want `earlyforce: p.text.Force\(\) runs delayed work now, but its value is not needed on the path that returns at earlyforce.go:44; force it where it is needed$`
	if full {
		return text
	}
	return ""
}

func onceValue(p *page, full bool) int {
	index := p.index() // want "earlyforce"
	if !full {
		return 0
	}
	return len(index)
}

func accessor(p *page, full bool) int {
	text := p.content() // want "earlyforce"
	if !full {
		return 0
	}
	return len(text)
}

func onceAccessor(p *page, full bool) int {
	words := p.split() // want "earlyforce"
	if !full {
		return 0
	}
	return len(words)
}

func wrappedAgain(p *page) lazy.Thunk[string] {
	text := p.text.Force() // want `only used in the body of lazy.Delay`
	return lazy.Delay(func() string { return strings.Repeat(text, 2) })
}

func onlyInSomeTurns(p *page, keys []string) (n int) {
	text := p.text.Force() // want "earlyforce"
	for _, key := range keys {
		if key != "" {
			n += strings.Count(text, key)
		}
	}
	return n
}

func inEveryTurn(p *page, keys []string, times int) (n int) {
	text := p.text.Force()
	for _, key := range keys {
		n += strings.Count(text, key)
	}
	index := p.index()
	for range times {
		n += len(index)
	}
	return n
}

func forItsEffect(p *page) {
	p.text.Force()
	_ = p.index()
}

func skippedOnlyToFail(p *page, n int) (string, error) {
	text := p.text.Force()
	if n < 0 {
		return "", errors.New("negative")
	}
	return text[:n], nil
}

func nothingToSave(p *page, full bool) int {
	size, noisy := p.size.Force(), p.noisy.Force()
	if !full {
		return 0
	}
	return size + noisy
}

func forcedAlready(p *page, full bool) string {
	fmt.Println(p.text.Force())
	text := p.text.Force()
	if full {
		return text
	}
	return ""
}

type cell struct {
	head int
	tail lazy.Thunk[*cell]
}

func count(n int) *cell {
	return &cell{len(fmt.Sprint(n)), lazy.Delay(func() *cell { return count(n + 1) })}
}

func take(n int, c *cell) []int {
	if n == 0 {
		return nil
	}
	return append(take(n-1, c.tail.Force()), c.head) // want `take does not always need its value`
}

// The end of the other stream is no more ordinary than a loop that runs zero times.
func zip(a, b *cell) *cell {
	if a == nil {
		return nil
	}
	return &cell{a.head + b.head, lazy.Delay(func() *cell { return zip(a.tail.Force(), b.tail.Force()) })}
}

func main() {
	fmt.Println(newPage(1).seed, take(2, count(0)), zip(count(1), count(2)))
}
