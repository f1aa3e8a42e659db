package summaries

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"iter"
	"log"
	"slices"
	"sync"
	"time"
)

var (
	hits  int
	names = map[int]string{1: "one"}
)

func Count() { hits++ } // want Count:"reads writes$"

func Name(n int) string { return names[n] } // want Name:"; pure$"

func Move(p *Point) { p.X++ } // want Move:"writes$"

func MoveOwn() int { // want MoveOwn:"; panics$"
	p := &Point{}
	Move(p)
	return p.X
}

type holder struct{ point *Point }

func moveHeld(h *holder) { h.point.X++ }

func MoveThroughOwn(p *Point) { moveHeld(&holder{p}) } // want MoveThroughOwn:"writes$"

func Sorted(xs []int) []int { // want Sorted:"; reads$"
	xs = slices.Clone(xs)
	slices.Sort(xs)
	return xs
}

func SortedInPlace(xs []int) []int { // want SortedInPlace:"writes$"
	slices.Sort(xs)
	return xs
}

func Appended(xs []int) []int { return append(xs, 1) } // want Appended:"writes$"

func Buffered(n int) string { // want Buffered:"; panics$"
	var b bytes.Buffer
	fmt.Fprint(&b, n)
	return b.String()
}

func Written(w io.Writer) { fmt.Fprint(w, 1) } // want Written:"; unknown"

func Hashed(data []byte) []byte { // want Hashed:"; panics digests reads$"
	h := sha256.New()
	h.Write(data)
	return h.Sum(nil)
}

func Printed() { fmt.Println() } // want Printed:"; acts$"

func Elapsed(since time.Time) time.Duration { return time.Since(since) } // want Elapsed:"; observes times senses$"

func Locked(mu *sync.Mutex, p *Point) int { // want Locked:"observes locks unlocks syncs"
	mu.Lock()
	defer mu.Unlock()
	return p.X
}

func Apply(f func(int) int) int { return f(1) } // want Apply:`; panics calls; \$0 run$`

func ApplyPure() int { return Apply(Square) } // want ApplyPure:"; panics$"

func ApplyCounting() int { return Apply(func(int) int { hits++; return 0 }) } // want ApplyCounting:"writes$"

func upTo(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func Ranged(n int) (sum int) { // want Ranged:"^costly; panics loops$"
	for i := range upTo(n) {
		sum += i
	}
	return sum
}

func Die() { log.Fatal("gone") } // want Die:"exits$"

func Failure() error { return errors.New("bad") } // want Failure:"fails$"

func Counter() func() { return func() { hits++ } } // want Counter:"result 0 {cheap; reads writes}$"
