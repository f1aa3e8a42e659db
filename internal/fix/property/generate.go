// Package property generates programs on which to test that fixes keep behaviour.
//
// The programs come from the grammar in grammar.txtar. They are deterministic,
// and they print what they compute, so any change of meaning shows in their output.
package property

import (
	_ "embed"
	"fmt"
	"go/format"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/tools/txtar"
)

// Module is the path of the module in which the programs must be put.
const Module = "programs.test"

// maxDepth is the nesting of rules beyond which each takes its first alternative.
const maxDepth = 6

// favour is how much likelier an alternative is for suiting the program's theme.
const favour = 12

//go:embed grammar.txtar
var grammarText []byte

type grammar struct {
	rules   map[string][]alternative
	helpers map[string]string
	locals  []local
	themes  [][]string
}

type alternative struct {
	text   string
	weight int
	words  []string
	hazard bool // it may make a fix unsafe
}

type local struct{ name, decl string }

var (
	weighted  = regexp.MustCompile(`^(!?)(\d*) *(.*)`)
	reference = regexp.MustCompile(`@(\w+)(?:\{([^{}]*)\})?`)
	word      = regexp.MustCompile(`\.?\b[A-Za-z]\w*`)
)

var theGrammar = sync.OnceValue(func() *grammar {
	g := &grammar{rules: map[string][]alternative{}, helpers: map[string]string{}}
	for _, file := range txtar.Parse(grammarText).Files {
		kind, name, _ := strings.Cut(file.Name, " ")
		text := strings.TrimSpace(strings.ReplaceAll(string(file.Data), "\r", ""))
		if kind == "helper" {
			g.helpers[name] = text
			continue
		}
		for line := range strings.SplitSeq(text, "\n") {
			if kind == "locals" {
				name, decl, _ := strings.Cut(line, ": ")
				g.locals = append(g.locals, local{name, decl})
				continue
			}
			if kind == "themes" {
				g.themes = append(g.themes, strings.Fields(line))
				continue
			}
			m := weighted.FindStringSubmatch(line)
			weight, _ := strconv.Atoi(m[2]) // none means 1
			g.rules[name] = append(g.rules[name], alternative{m[3], max(weight, 1), word.FindAllString(m[3], -1), m[1] == "!"})
		}
	}
	return g
})

// Name returns the directory of a program.
func Name(seed int) string { return "p" + strconv.Itoa(seed) }

// Generate returns the files of a program, by their paths in the module. Its package, which may be main, has a func Run().
func Generate(seed int) (map[string][]byte, error) {
	g := &generator{grammar: theGrammar(), rand: rand.New(rand.NewPCG(uint64(seed), 0)), used: map[string]string{}}
	g.calm = []int{1, 2, 4, 12}[g.rand.IntN(4)]
	g.theme = g.themes[g.rand.IntN(len(g.themes))]
	name := Name(seed)
	code := g.program()
	g.include(code)
	var helpers strings.Builder
	for _, helper := range slices.Sorted(maps.Keys(g.used)) {
		helpers.WriteString(g.used[helper] + "\n\n")
	}
	pkg := name
	if g.rand.IntN(4) > 0 { // of which the analysis may assume more
		pkg, code = "main", "func main() { Run() }\n\n"+code
	}
	texts := map[string]string{name + "/run.go": sourceFile(pkg, code+helpers.String(), "")}
	if g.rand.IntN(4) == 0 { // the helpers' summaries must then travel as facts
		kit := name + "/internal/kit"
		texts[name+"/run.go"] = sourceFile(pkg, g.qualify(code), Module+"/"+kit)
		texts[kit+"/kit.go"] = sourceFile("kit", helpers.String(), "")
	}
	files := map[string][]byte{}
	for path, text := range texts {
		var err error
		if files[path], err = format.Source([]byte(text)); err != nil {
			return nil, fmt.Errorf("%s: %w in:\n%s", path, err, text)
		}
	}
	return files, nil
}

type generator struct {
	*grammar
	rand   *rand.Rand
	calm   int // how much likelier a harmless alternative is than a hazard
	theme  []string
	serial int
	used   map[string]string // the helpers, expanded
}

func (g *generator) program() string {
	var funcs, calls strings.Builder
	for i := range 1 + g.rand.IntN(3) {
		name := "f" + strconv.Itoa(i)
		fmt.Fprintf(&funcs, "func %s(n int, b *Box, xs []int, m map[int]int) (res string) {\n%s\nreturn res\n}\n\n",
			name, g.withLocals(g.expand("body", "", 0)))
		calls.WriteString(g.expand("call", name, 0) + "\n")
	}
	return g.expand("run", calls.String(), 0) + "\n\n" + funcs.String()
}

// expand returns one of the alternatives of a rule, with arg for $ and a new number for #.
func (g *generator) expand(rule, arg string, depth int) string {
	g.serial++
	text := strings.ReplaceAll(g.choose(g.rules[rule], depth), "#", strconv.Itoa(g.serial))
	return g.fill(strings.NewReplacer("$", arg, "; ", "\n", "¦", ";", "·", "").Replace(text), depth+1)
}

func (g *generator) fill(text string, depth int) string {
	return reference.ReplaceAllStringFunc(text, func(ref string) string {
		m := reference.FindStringSubmatch(ref)
		return g.expand(m[1], m[2], depth)
	})
}

func (g *generator) choose(alternatives []alternative, depth int) string {
	chosen, total := alternatives[0], 0
	if depth > maxDepth {
		return chosen.text
	}
	for _, a := range alternatives {
		weight := a.weight
		if !a.hazard {
			weight *= g.calm
		}
		if slices.ContainsFunc(a.words, func(w string) bool { return slices.Contains(g.theme, w) }) {
			weight *= favour
		}
		if total += weight; g.rand.IntN(total) < weight {
			chosen = a
		}
	}
	return chosen.text
}

// withLocals declares, before body, the standard local variables that it mentions.
func (g *generator) withLocals(body string) string {
	for _, l := range slices.Backward(g.locals) {
		if slices.Contains(word.FindAllString(body, -1), l.name) {
			body = strings.ReplaceAll(l.decl, "; ", "\n") + "\n" + body
		}
	}
	return body
}

// include adds the helpers that code mentions. Leaving out the others
// matters: what no code of a program changes is safe to read at any time.
func (g *generator) include(code string) {
	for _, name := range word.FindAllString(code, -1) {
		if helper, ok := g.helpers[name]; ok && g.used[name] == "" {
			g.used[name] = g.fill(helper, 0)
			g.include(g.used[name])
		}
	}
}

func (g *generator) qualify(code string) string {
	return word.ReplaceAllStringFunc(code, func(name string) string {
		if g.used[name] != "" && name[0] != '.' {
			return "kit." + name
		}
		return name
	})
}

func sourceFile(name, code, kit string) string {
	var imports strings.Builder
	for _, path := range []string{"cmp", "fmt", "log/slog", "os", "slices", "strconv", "strings", "sync", "github.com/lazyvet/lazyvet/lazy", kit} {
		if path != "" && regexp.MustCompile(`\b`+path[strings.LastIndex(path, "/")+1:]+`\.`).MatchString(code) {
			fmt.Fprintf(&imports, "%q\n", path)
		}
	}
	return fmt.Sprintf("package %s\n\nimport (\n%s)\n\n%s", name, &imports, code)
}
