// Package workload parses what follows "lazyvet profile run" or "test", and runs it.
package workload

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Workload is a program or a set of tests, with the flags to build and run it.
type Workload struct {
	Test       bool     // "test", not "run"
	Dir        string   // where the go command and the workload run (-C); "" for here
	BuildFlags []string // each as one word, -name or -name=value; go list accepts them all
	Packages   []string // patterns, or the Go files of one package
	Args       []string // the program's arguments, or the flags of go test and of the test binary
}

// Flags of the go command, and whether each takes a value.
var (
	buildFlags = map[string]bool{
		"a": false, "asan": false, "buildvcs": false, "linkshared": false, "modcacherw": false, "msan": false,
		"race": false, "trimpath": false, "work": false, "x": false,
		"asmflags": true, "buildmode": true, "compiler": true, "gccgoflags": true, "gcflags": true, "installsuffix": true,
		"ldflags": true, "mod": true, "modfile": true, "p": true, "pgo": true, "pkgdir": true, "tags": true,
	}
	testFlags = map[string]bool{
		"artifacts": false, "benchmem": false, "failfast": false, "fullpath": false, "json": false, "short": false, "v": false,
		"bench": true, "benchtime": true, "blockprofile": true, "blockprofilerate": true, "count": true, "cpu": true,
		"cpuprofile": true, "exec": true, "fuzzminimizetime": true, "fuzztime": true, "list": true, "memprofile": true,
		"memprofilerate": true, "mutexprofile": true, "mutexprofilefraction": true, "outputdir": true, "parallel": true,
		"run": true, "shuffle": true, "skip": true, "timeout": true, "trace": true, "vet": true,
	}
)

// refusal says why a flag of the go command cannot be used, or returns "".
func refusal(name, value string) string {
	switch name {
	case "cover", "covermode", "coverpkg", "coverprofile":
		if value != "false" {
			return "with coverage on, the go command compiles the original files, and nothing would be recorded"
		}
	case "overlay":
		return "the profiler needs the overlay for the instrumented files"
	case "toolexec":
		return "it could replace the instrumented files"
	case "n", "c", "o":
		return "the profiler must build and run the workload itself"
	case "fuzz":
		return "the fuzzer would explore the profiler's own branches; without it the seed corpus is run"
	case "compiler":
		if value != "gc" {
			return "the profiler needs the gc compiler"
		}
	}
	return ""
}

// CheckGOFLAGS refuses the flags in a GOFLAGS setting that Parse would refuse.
func CheckGOFLAGS(goflags string) error {
	for word := range strings.FieldsSeq(goflags) {
		name, value, _ := splitFlag(strings.Trim(word, `"'`))
		if why := refusal(name, value); why != "" {
			return fmt.Errorf("cannot profile with -%s in GOFLAGS: %s", name, why)
		}
	}
	return nil
}

func splitFlag(word string) (name, value string, hasValue bool) {
	return strings.Cut(strings.TrimPrefix(strings.TrimPrefix(word, "-"), "-"), "=")
}

// Parse parses a command line that starts with "run" or "test", as the go command would.
func Parse(args []string) (*Workload, error) {
	if len(args) == 0 || args[0] != "run" && args[0] != "test" {
		return nil, errors.New(`a workload starts with "run" or "test"`)
	}
	w := &Workload{Test: args[0] == "test"}
	parse := w.parseRun
	if w.Test {
		parse = w.parseTest
	}
	if err := parse(args[1:]); err != nil {
		return nil, err
	}
	for _, pkg := range w.Packages {
		if strings.Contains(pkg, "@") && !strings.HasSuffix(pkg, ".go") && !strings.HasPrefix(pkg, ".") {
			return nil, fmt.Errorf("cannot profile %s: files in the module cache cannot be instrumented; use a checkout", pkg)
		}
	}
	return w, nil
}

func (w *Workload) parseRun(args []string) error {
	for len(args) > 0 && strings.HasPrefix(args[0], "-") {
		rest, known, err := w.takeFlag(args)
		if err != nil {
			return err
		}
		if !known {
			return fmt.Errorf("%s is not a build flag; lazyvet's own flags go before \"run\", "+
				"and the program's after the package", args[0])
		}
		args = rest
	}
	if len(args) == 0 {
		return errors.New(`no package to run; for the one in this directory, say "run ."`)
	}
	n := 0
	for n < len(args) && strings.HasSuffix(args[n], ".go") {
		n++
	}
	n = max(n, 1)
	w.Packages, w.Args = args[:n], args[n:]
	return nil
}

func (w *Workload) parseTest(args []string) error {
	closed := false // no more packages can follow
	for len(args) > 0 {
		word := args[0]
		if word == "-args" || word == "--args" || word == "--" {
			w.Args = append(w.Args, args...)
			break
		}
		if !strings.HasPrefix(word, "-") {
			if closed {
				w.Args = append(w.Args, word)
			} else {
				w.Packages = append(w.Packages, word)
			}
			args = args[1:]
			continue
		}
		rest, known, err := w.takeFlag(args)
		if err != nil {
			return err
		}
		if !known { // a flag of the test binary
			w.Args, rest = append(w.Args, word), args[1:]
		}
		closed = closed || !known || len(w.Packages) > 0
		args = rest
	}
	if len(w.Packages) == 0 {
		w.Packages = []string{"."}
	}
	return nil
}

// takeFlag records the flag that args starts with, if the go command knows it.
func (w *Workload) takeFlag(args []string) (rest []string, known bool, err error) {
	name, value, hasValue := splitFlag(args[0])
	rest = args[1:]
	needsValue, isBuild := buildFlags[name]
	isTest := false
	if w.Test && !isBuild {
		name = strings.TrimPrefix(name, "test.")
		needsValue, isTest = testFlags[name]
	}
	if (needsValue || name == "C") && !hasValue {
		if len(rest) == 0 {
			return nil, false, fmt.Errorf("flag -%s needs a value", name)
		}
		value, hasValue, rest = rest[0], true, rest[1:]
	}
	if why := refusal(name, value); why != "" {
		return nil, false, fmt.Errorf("cannot profile with -%s: %s", name, why)
	}
	word := "-" + name
	if hasValue {
		word += "=" + value
	}
	switch {
	case name == "C":
		w.Dir = value
	case isBuild:
		w.BuildFlags = append(w.BuildFlags, word)
	case isTest:
		w.Args = append(w.Args, word)
	case name == "v" || name == "cover": // -v only lists packages, and -cover is off
	default:
		return nil, false, nil
	}
	return rest, true, nil
}

// String returns the workload as a command line, for people to read.
func (w *Workload) String() string {
	words := []string{"run"}
	if w.Test {
		words[0] = "test"
	}
	if w.Dir != "" {
		words = append(words, "-C", w.Dir)
	}
	return strings.Join(slices.Concat(words, w.BuildFlags, w.Packages, w.Args), " ")
}
