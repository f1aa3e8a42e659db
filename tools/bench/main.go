// Bench measures lazyvet beside go vet and staticcheck, or, with -growth, on
// generated packages of two sizes. It prints a Markdown table.
//
// Run it from the root of the repository:
//
//	go -C tools run ./bench [-runs N] [-dir MODULE] [packages]
//	go -C tools run ./bench -growth
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

var (
	runs   = flag.Int("runs", 3, "take the median of this many runs")
	dir    = flag.String("dir", "", "the `module` whose packages are named")
	growth = flag.Bool("growth", false, "measure how the cost grows with the size of a package")
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	flag.Parse()
	if *runs < 1 {
		log.Fatal("-runs must be at least 1")
	}
	scratch, err := os.MkdirTemp("", "lazyvet-bench")
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(run(scratch), os.RemoveAll(scratch)); err != nil {
		log.Fatal(err)
	}
}

func run(scratch string) error {
	lazyvet, err := build(scratch, "..", "./cmd/lazyvet")
	if err != nil {
		return err
	}
	if *growth {
		return measureGrowth(scratch, lazyvet)
	}
	staticcheck, err := build(scratch, ".", "honnef.co/go/tools/cmd/staticcheck")
	if err != nil {
		return err
	}
	patterns := flag.Args()
	if len(patterns) == 0 {
		patterns = []string{"net/...", "go/...", "encoding/..."}
	}
	return compare(scratch, lazyvet, staticcheck, patterns)
}

func build(scratch, module, pkg string) (string, error) {
	if _, err := measure(module, nil, "go", "build", "-o", scratch, pkg); err != nil {
		return "", err
	}
	return exec.LookPath(filepath.Join(scratch, filepath.Base(pkg)))
}

// A cost is what a command and its children took.
type cost struct {
	cpu, wall time.Duration
	peak      int64 // bytes, of the largest process
}

func measure(dir string, env []string, command ...string) (cost, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, out[max(0, len(out)-2000):])
	}
	state := cmd.ProcessState
	return cost{state.UserTime() + state.SystemTime(), time.Since(start), peakMemory(state)}, nil
}

func median(costs []cost) cost {
	slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.cpu, b.cpu) })
	return costs[len(costs)/2]
}
