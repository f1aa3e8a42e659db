package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// usualLines is the size of a fairly large package.
const usualLines = 5000

const prelude = `package generated

import (
	"log/slog"
	"sync"
)

var (
	_ = slog.Debug
	_ = sync.OnceFunc
)

type stepper interface{ step(next stepper, words []string) string }

func join(words []string) (s string) {
	for _, word := range words {
		s += word
	}
	return s
}
`

// A shape is a package that repeats one piece of code, in which THIS is the
// number of the piece and NEXT that of the following one, round and round.
type shape struct{ name, piece string }

var shapes = []shape{
	{"Independent functions, each with findings", `
func FTHIS(words []string, wanted bool) string {
	slog.Debug("words", "all", join(words))
	text := join(words[1:])
	if wanted {
		return text
	}
	return ""
}
`},
	{"One recursive cycle that hands a value to a thunk", `
func FTHIS(text string, words []string) func() string {
	if len(words) == THIS {
		return sync.OnceValue(func() string { return text })
	}
	return FNEXT(join(words), words[1:])
}
`},
	{"One interface, implemented by every type", `
type TTHIS struct{ seen string }

func (t *TTHIS) step(next stepper, words []string) string {
	if t.seen = join(words); len(words) > THIS {
		return next.step(&TNEXT{}, words[1:])
	}
	return t.seen
}
`},
	{"Thunks in fields, and closures", `
type TTHIS struct {
	text func() string
	next *TNEXT
}

func NewTHIS(words []string, each func(string)) *TTHIS {
	t := &TTHIS{text: sync.OnceValue(func() string { return join(words) })}
	t.next = NewNEXT(words[1:], func(s string) { each(s + t.text()) })
	return t
}
`},
}

func (s shape) generate(lines int) []byte {
	source := []byte(prelude)
	n := lines / strings.Count(s.piece, "\n")
	for i := range n {
		source = append(source, strings.NewReplacer("THIS", strconv.Itoa(i), "NEXT", strconv.Itoa((i+1)%n)).Replace(s.piece)...)
	}
	return source
}

func measureGrowth(scratch, lazyvet string) error {
	fmt.Printf("| Package | CPU, %d lines | CPU, %d lines | Growth | Peak memory | Growth |\n", usualLines, 10*usualLines)
	fmt.Println("| --- | --: | --: | --: | --: | --: |")
	for _, s := range shapes {
		var costs [3]cost
		for i, lines := range []int{0, usualLines, 10 * usualLines} {
			var err error
			if costs[i], err = measureSource(scratch, lazyvet, s.generate(lines)); err != nil {
				return err
			}
		}
		// What an empty package costs would flatter the times. Its peak is that of the go command.
		empty, small, large := costs[0], costs[1], costs[2]
		smallCPU, largeCPU := (small.cpu - empty.cpu).Seconds(), (large.cpu - empty.cpu).Seconds()
		fmt.Printf("| %s | %.2f s | %.2f s | %.1fx | %d MB, %d MB | %.1fx |\n", s.name, smallCPU, largeCPU, largeCPU/smallCPU,
			small.peak>>20, large.peak>>20, float64(large.peak)/float64(small.peak))
	}
	return nil
}

// measureSource returns the cost of analyzing one package whose imports are cached.
func measureSource(scratch, lazyvet string, source []byte) (cost, error) {
	var costs []cost
	for range *runs + 1 {
		// A comment that is never the same keeps the package itself out of the cache.
		source := fmt.Appendf(source, "\n// %d\n", time.Now().UnixNano())
		if err := errors.Join(
			os.WriteFile(filepath.Join(scratch, "go.mod"), []byte("module generated\n\ngo 1.26\n"), 0o666),
			os.WriteFile(filepath.Join(scratch, "generated.go"), source, 0o666),
		); err != nil {
			return cost{}, err
		}
		// A fixed pace of collection makes the peak follow the live heap.
		c, err := measure(scratch, []string{"LAZYVET_CACHE=" + filepath.Join(scratch, "cache"), "GOGC=100"}, lazyvet, "-json", ".")
		if err != nil {
			return cost{}, err
		}
		costs = append(costs, c)
	}
	return median(costs[1:]), nil
}
