package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/cachetest"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// self is the test binary, which acts as lazyvet in the processes that the tests start.
var self string

func TestMain(m *testing.M) {
	cachetest.ServeIfAsked()
	if os.Getenv("LAZYVET_TEST_MAIN") != "" {
		if starts := os.Getenv("LAZYVET_TEST_STARTS"); starts != "" && strings.HasSuffix(os.Args[len(os.Args)-1], ".cfg") {
			if err := os.WriteFile(starts, nil, 0o666); err != nil {
				log.Fatal(err)
			}
		}
		main()
	}
	var err error
	if self, err = os.Executable(); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// program has one finding, which takes facts from two packages. It imports
// nothing of the standard library, so that go vet has little to compile.
const program = `
-- go.mod --
module m.test/m

go 1.26
-- text/text.go --
package text

func Join(words []string) (s string) {
	for _, word := range words {
		s += word + " "
	}
	return s
}
-- pick/pick.go --
package pick

func Or(first, second string) string {
	if first != "" {
		return first
	}
	return second
}
-- title.go --
package m

import (
	"m.test/m/pick"
	"m.test/m/text"
)

func Title(name string, words []string) string {
	return pick.Or(name, text.Join(words))
}
`

const finding = "title.go:9:23: eagerarg: "

// subtitle is a file with a second finding.
const subtitle = `package m

import "m.test/m/text"

func Subtitle(words []string, wanted bool) string {
	all := text.Join(words)
	if !wanted {
		return ""
	}
	return all
}
`

type shell struct {
	t   *testing.T
	dir string
	env []string
}

func newShell(t *testing.T, files string) *shell {
	t.Parallel()
	return &shell{t, testmod.New(t, files), []string{"LAZYVET_TEST_MAIN=1", "LAZYVET_CACHE=" + t.TempDir()}}
}

type output struct {
	t              *testing.T
	stdout, stderr string
}

// run expects the command to end with the given status. In it, "lazyvet" stands for the binary.
func (s *shell) run(status int, command string) output {
	s.t.Helper()
	args := strings.Fields(command)
	for i, arg := range args {
		if arg == "lazyvet" || strings.HasSuffix(arg, "tool=lazyvet") {
			args[i] = strings.TrimSuffix(arg, "lazyvet") + self
		}
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), s.env...)
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		s.t.Fatalf("%s: got %v, want status %d\n%s%s", command, err, status, &stdout, &stderr)
	}
	return output{s.t, stdout.String(), stderr.String()}
}

// prints expects standard output to hold the text; "" expects it to be empty.
func (o output) prints(want string) output { o.t.Helper(); return o.expect(o.stdout, want) }

// says is prints for standard error.
func (o output) says(want string) output { o.t.Helper(); return o.expect(o.stderr, want) }

func (o output) expect(got, want string) output {
	o.t.Helper()
	if !strings.Contains(got, want) || want == "" && got != "" {
		o.t.Errorf("want %q in:\n%s", want, got)
	}
	return o
}

func (s *shell) write(files string) { testmod.Write(s.t, s.dir, files) }

func (s *shell) read(name string) string {
	s.t.Helper()
	content, err := os.ReadFile(filepath.Join(s.dir, name))
	if err != nil {
		s.t.Fatal(err)
	}
	return string(content)
}

func TestReport(t *testing.T) {
	s := newShell(t, program+"-- title_test.go --\npackage m\n-- extra.go --\n//go:build extra\n\n"+subtitle)
	s.run(3, "lazyvet ./...").prints(finding).prints("| return pick.Or(name, text.Join(words))").says("")
	s.run(0, "lazyvet ./text").prints("").says("")
	s.run(0, "lazyvet -checks eagerlocal ./...").prints("")
	s.run(3, "lazyvet -checks eagerlocal -tags extra ./...").prints("extra.go:8:9: eagerlocal: ")

	var tree map[string]map[string][]struct{ Category string }
	if err := json.Unmarshal([]byte(s.run(0, "lazyvet -json ./...").stdout), &tree); err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(tree), "map[m.test/m [m.test/m.test]:map[lazyflow:[{eagerarg}]]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestUnsafeFixes(t *testing.T) {
	s := newShell(t, program+`-- hook.go --
package m

import "m.test/m/text"

func Hooked(clean func(string) string, words []string, short bool) string {
	long := describe(clean, words)
	if short {
		return ""
	}
	return long
}

func describe(clean func(string) string, words []string) string { return clean(text.Join(words)) }
`)
	const assumption = "the program needs no unseen effect (describe(clean, words) calls a function value"
	s.run(3, "lazyvet -checks eagerlocal -sarif out.sarif .").prints("-unsafe-fixes may mend it, assuming that " + assumption)
	if sarif := s.read("out.sarif"); !strings.Contains(sarif, `"unsafeFixAssumes"`) {
		t.Errorf("no assumptions in:\n%s", sarif)
	}
	s.run(0, "lazyvet -checks eagerlocal -json .").prints(`"unsafe_fix_assumes": [`)
	s.run(3, "lazyvet -checks eagerlocal -diff .").prints("")
	s.run(0, "lazyvet -checks eagerlocal -diff -unsafe-fixes .").prints("+\tlong := describe").says("\n    assumes that " + assumption)
	s.run(2, "lazyvet -unsafe-fixes .").says("-unsafe-fixes needs -fix or -diff")
}

func TestHelp(t *testing.T) {
	s := newShell(t, program)
	s.run(0, "lazyvet -h").prints("lazyvet explain").prints("-checks")
	s.run(0, "lazyvet -version").prints("lazyvet ")
	s.run(0, "lazyvet explain").prints("thunkchain")
	s.run(0, "lazyvet explain eagerarg").prints("eagerarg")
}

func TestEveryFlagIsDocumented(t *testing.T) {
	s := newShell(t, program)
	manual, err := os.ReadFile("../../docs/usage.md")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(s.run(0, "lazyvet -h").stdout) {
		if strings.HasPrefix(line, "  -") {
			name := strings.Fields(line)[0]
			if bytes.Count(manual, []byte("\n| `"+name+"`"))+bytes.Count(manual, []byte("\n| `"+name+" ")) != 1 {
				t.Errorf("%s needs one row in docs/usage.md", name)
			}
		}
	}
}

func TestDocsShowRealOutput(t *testing.T) {
	s := newShell(t, "")
	s.dir = "../.."
	for _, example := range []string{"cart", "nqueens/before"} {
		if found := s.run(3, "lazyvet ./examples/"+example).stdout; !strings.Contains(s.read("README.md"), found) {
			t.Errorf("README.md lacks:\n%s", found)
		}
	}
	_, code, _ := strings.Cut(s.read("README.md"), "```go\n")
	code, _, _ = strings.Cut(code, "```")
	if tested := strings.ReplaceAll(s.read("lazy/example_test.go"), "\n\t", "\n"); !strings.Contains(tested, code) {
		t.Errorf("no example of package lazy runs this code of README.md:\n%s", code)
	}
	_, told, _ := strings.Cut(s.run(0, "lazyvet why -level debug examples/cart/main.go:22").stdout, "\n\n")
	if !strings.Contains(s.read("docs/usage.md"), told) {
		t.Errorf("docs/usage.md lacks:\n%s", told)
	}
}

func TestWrongCalls(t *testing.T) {
	s := newShell(t, program)
	for args, want := range map[string]string{
		"":                         "Usage:",
		"-json":                    "name the packages",
		"-absent ./...":            "not defined: -absent",
		"./... -json":              "-json must come before the packages",
		"-checks absent ./...":     "absent",
		"explain absent":           "absent",
		"-api ./...":               "-api needs -fix",
		"-diff -json ./...":        "-diff cannot be used with -json",
		"-sarif title.go ./...":    "refusing to write a report to title.go",
		"-hot-min 1 ./...":         "-hot-min needs -hot",
		"-hot p -hot-min 101 ./..": "percentage",
	} {
		s.run(2, "lazyvet "+args).says(want).prints("")
	}
}

func TestFailures(t *testing.T) {
	s := newShell(t, program+"-- bad/bad.go --\npackage bad\n\nvar _ = absent\n-- empty/README --\n")
	s.run(1, "lazyvet ./...").says(filepath.Join("bad", "bad.go") + ":3:9: undefined: absent").prints(finding)
	s.run(1, "lazyvet -json ./bad").says("undefined: absent").prints("")
	s.run(1, "lazyvet ./empty/...").says("matched no packages")
	s.run(1, "lazyvet -baseline absent.json .").says("absent.json")
	s.run(1, "lazyvet -write-baseline go.mod .").says("go.mod is not a lazyvet baseline")
	s.run(1, "lazyvet -hot go.mod .").says("not a pprof profile")
	s.run(1, "lazyvet -sarif absent/out.sarif .").says("out.sarif").prints(finding)

	s.run(1, "lazyvet -write-baseline known.json ./...")
	if _, err := os.Stat(filepath.Join(s.dir, "known.json")); err == nil {
		t.Error("a failed run wrote a baseline")
	}
	s.env = append(s.env, "LAZYVET_CACHE="+filepath.Join(s.dir, "go.mod"))
	s.run(3, "lazyvet .").says("running without a cache").prints(finding)
}

func TestHugeFunctionGetsANotice(t *testing.T) {
	s := newShell(t, program+"-- huge/huge.go --\npackage huge\n\nfunc Huge(n int) int {\n"+
		strings.Repeat("\tn = n*n + n/3 - n%5\n", 12000)+"\treturn n\n}\n")
	const notice = "huge.go:3:6: notice: skipped Huge"
	s.run(0, "lazyvet ./huge").says(notice)
	s.run(0, "lazyvet ./huge").says(notice) // from the cache
}

func TestHugePackageIsUnknownToItsImporters(t *testing.T) {
	s := newShell(t, program+"-- text/padding.go --\npackage text\n\n"+strings.Repeat("// Padding.\n", 200_000))
	s.run(0, "lazyvet .").prints("")
	s.run(0, "lazyvet ./...").prints("").says("notice: package text has more than 2 MiB of source")
	s.run(0, "go vet -vettool=lazyvet .").says("")
}

func TestBaseline(t *testing.T) {
	s := newShell(t, program)
	s.run(0, "lazyvet -write-baseline known.json ./...").says("recorded 1 finding in known.json")
	s.write("-- title.go --\n// Three\n// more\n// lines.\n" + s.read("title.go"))
	s.run(0, "lazyvet -baseline known.json ./...").prints("")

	s.write("-- subtitle.go --\n" + subtitle)
	s.dir = filepath.Join(s.dir, "text")
	if out := s.run(3, "lazyvet -baseline ../known.json ../...").prints("eagerlocal"); strings.Contains(out.stdout, "eagerarg") {
		t.Errorf("a known finding is reported:\n%s", out.stdout)
	}
}

func TestHot(t *testing.T) {
	s := newShell(t, program+"-- subtitle.go --\n"+subtitle+`-- load/main.go --
package main

import (
	"os"
	"runtime/pprof"

	"m.test/m"
)

func main() {
	f, _ := os.Create("cpu.pprof")
	pprof.StartCPUProfile(f)
	defer pprof.StopCPUProfile()
	words := make([]string, 200)
	for range 20000 {
		m.Title("name", words)
	}
}
`)
	s.run(0, "go run ./load")
	if out := s.run(3, "lazyvet -hot cpu.pprof .").prints("cpu: 0.00%"); !strings.HasPrefix(out.stdout, finding) {
		t.Errorf("the hot finding is not first:\n%s", out.stdout)
	}
	s.run(3, "lazyvet -hot cpu.pprof -hot-min 1 .").prints(finding).says("hid 1 finding below 1%")
}

func TestGoVet(t *testing.T) {
	s := newShell(t, program+"-- subtitle.go --\n"+subtitle)
	s.run(1, "go vet -vettool=lazyvet .").says(finding)
	s.run(0, "go vet -vettool=lazyvet -checks=cheapthunk .").says("")
	s.run(0, "go vet -vettool=lazyvet -lazyflow=false .").says("")
	s.run(1, "go fix -fixtool=lazyvet -diff .").prints("-\tall := text.Join(words)")
	s.run(0, "go vet -vettool=lazyvet -fix .")
	s.run(0, "lazyvet -checks eagerlocal .")
}

// A second machine has an empty build cache, and the same GOCACHEPROG.
func TestCacheProgram(t *testing.T) {
	s := newShell(t, program)
	shared, started := t.TempDir(), filepath.Join(t.TempDir(), "started")
	s.env = append(s.env, "GOCACHEPROG="+cachetest.Command(t, shared), "LAZYVET_CACHE=", "LAZYVET_TEST_STARTS="+started)
	for _, machine := range []string{"first", "second"} {
		s.env = append(s.env, "GOCACHE="+t.TempDir())
		s.run(1, "go vet -vettool=lazyvet .").says(finding)
		if err := os.Remove(started); errors.Is(err, os.ErrNotExist) != (machine == "second") {
			t.Errorf("go vet on the %s machine: analyzed is %v", machine, err == nil)
		}

		before := cachetest.Puts(shared, "eagerarg")
		s.run(3, "lazyvet .").prints(finding).says("")
		if stored := cachetest.Puts(shared, "eagerarg") > before; stored != (machine == "first") {
			t.Errorf("lazyvet on the %s machine: analyzed is %v", machine, stored)
		}
	}
}

func TestModFlag(t *testing.T) {
	s := newShell(t, program+"-- subtitle.go --\n"+subtitle+"-- vendor/modules.txt --\n-- dep/go.mod --\nmodule m.test/dep\n")
	s.write("-- go.mod --\n" + s.read("go.mod") + "require m.test/dep v0.0.0\nreplace m.test/dep => ./dep\n")
	s.env = append(s.env, "GOFLAGS=", "GOPROXY=off")
	s.run(1, "lazyvet -mod=vendor .").says("inconsistent vendoring")
	s.run(3, "lazyvet -mod=readonly .").prints(finding)
	s.run(0, "lazyvet -mod=readonly -checks eagerlocal -diff .").prints("-\tall := text.Join(words)")
	s.run(0, "lazyvet why -mod=readonly title.go:9").prints("eagerarg")
	s.run(1, "lazyvet -mod=other .").says("-mod=other not supported")
}
