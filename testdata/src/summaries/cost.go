package summaries

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/lazyvet/lazyvet/lazy"
)

type Point struct{ X, Y int }

func Square(n int) int { return n * n } // want Square:"^cheap; pure$"

func Greet(name string) string { return "Hello, " + name + "!" } // want Greet:"^cheap; pure$"

func NewPoint(x int) *Point { return &Point{x, x} } // want NewPoint:"^cheap; pure$"

func (p *Point) GetX() int { return p.X } // want GetX:"^cheap; panics reads$"

func Digits(n int) string { return strconv.Itoa(n) } // want Digits:"^middling; pure$"

func Has(xs []int, x int) bool { // want Has:"^middling; loops reads$"
	for _, y := range xs {
		if x == y {
			return true
		}
	}
	return false
}

func Sum(xs []int) (n int) { // want Sum:"^costly; loops reads$"
	for _, x := range xs {
		n += x
	}
	return n
}

func Three(xs [3]int) (n int) { // want Three:"^middling"
	for _, x := range xs {
		n += x
	}
	return n
}

func Label(n int) string { return fmt.Sprintf("#%d", n) } // want Label:"^costly; pure$"

func Even(n int) bool { return n == 0 || odd(n-1) } // want Even:"^costly; loops$"

func odd(n int) bool { return n != 0 && Even(n-1) }

func Checked(n int) int { // want Checked:"^middling; panics raises$"
	if n < 0 {
		panic(fmt.Sprint("negative: ", n))
	}
	return n
}

type Color int

func (c Color) String() string { // want String:"^middling"
	if c == 0 {
		return "red"
	}
	return fmt.Sprintf("Color(%d)", int(c))
}

type Stream struct{ Tail lazy.Thunk[*Stream] }

// Recursion under a Delay is not costly.
func Endless() *Stream { return &Stream{lazy.Delay(Endless)} } // want Endless:"^middling; pure$"

// A method of an interface may have no operands to format.
func Abort(t testing.TB) { t.FailNow() } // want Abort:"acts"

type paren struct{ inner any }

func Unwrapped(x any) any { // want Unwrapped:"^middling"
	if p, ok := x.(*paren); ok {
		return Unwrapped(p.inner)
	}
	return x
}

func Depth(x any) int { // want Depth:"^costly"
	if p, ok := x.(*paren); ok {
		return Depth(p.inner) + 1
	}
	return 0
}
