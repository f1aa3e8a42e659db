// Package property generates programs on which to test that fixes keep behaviour.
//
// A program has the shapes of the checks, from grammar.txtar. Most are set in a scene or two, which
// decide what the costly code reads and what changes it: one of scenes.txtar, or one that is made
// round a row of the standard library's table. The programs are deterministic and free of races,
// and they print what they compute, so any change of meaning shows in their output.
package property

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Module is the path of the module in which the programs must be put.
const Module = "programs.test"

const (
	// maxDepth is the nesting of rules beyond which each takes its first alternative.
	maxDepth = 6
	// favour is how much likelier an alternative is for suiting the program's theme.
	favour = 12
	// sceneShare is how often a scene decides a rule for which it has alternatives.
	sceneShare = 0.8
	// sceneCalm keeps other hazards rare in a scene, as any one of them would forbid the fix.
	sceneCalm = 30
)

// libraryScene starts the names of the scenes that come from the library's table.
const libraryScene = "library"

// Options say which programs to generate.
type Options struct {
	Library *Library
	// Scene, if set, is a prefix of the name of each program's first scene.
	Scene string
	// RecoverNearby keeps each recover in the package of the code below it, since go vet sees no other.
	RecoverNearby bool
}

// A Program is some packages. The one in the directory Name(seed), which may be main, has a func Run().
type Program struct {
	Files    map[string][]byte // by their paths in the module, one for each package
	Packages []string          // their directories, each after those that it imports
	Work     string            // the file of the functions F0, F1..., or f0, f1...
	Scenes   []string
}

// Name returns the directory of a program.
func Name(seed int) string { return "p" + strconv.Itoa(seed) }

// Generate returns the program that seed stands for.
func Generate(seed int, opts Options) (*Program, error) {
	g := &generator{grammar: theGrammar(), opts: opts, rand: rand.New(rand.NewPCG(uint64(seed), 0)), used: map[*helper]bool{}}
	g.calm = pick(g.rand, []int{1, 2, 4, 12})
	g.theme = pick(g.rand, g.themes)
	g.layout = pick(g.rand, layouts)
	if err := g.setScenes(); err != nil {
		return nil, err
	}
	g.write()
	for tier, code := range g.code {
		g.code[tier] = strings.ReplaceAll(code, "§", strconv.Itoa(seed))
	}
	return g.assemble(Name(seed))
}

func pick[T any](r *rand.Rand, list []T) T { return list[r.IntN(len(list))] }

type generator struct {
	*grammar
	opts   Options
	rand   *rand.Rand
	calm   int // how much likelier a harmless alternative is than a hazard
	theme  []string
	layout layout
	set    []*scene
	serial int
	used   map[*helper]bool
	code   [tiers]string
}

func (g *generator) setScenes() error {
	written := slices.DeleteFunc(slices.Clone(g.scenes), func(s *scene) bool { return !strings.HasPrefix(s.name, g.opts.Scene) })
	row, isRow := strings.CutPrefix(g.opts.Scene, libraryScene)
	switch kind := g.rand.IntN(10); {
	case isRow || g.opts.Scene == "" && kind < 3:
		s := g.opts.Library.scene(g.rand, strings.TrimSpace(row))
		if s == nil {
			return fmt.Errorf("no row %q can be called", row)
		}
		g.set = append(g.set, s)
	case g.opts.Scene == "" && kind < 5:
		return nil
	case len(written) == 0:
		return fmt.Errorf("no scene %q", g.opts.Scene)
	default:
		g.set = append(g.set, pick(g.rand, written))
	}
	if g.rand.IntN(4) == 0 {
		g.set = append(g.set, pick(g.rand, g.scenes))
	}
	g.calm, g.theme = sceneCalm, nil
	return nil
}

// write fills g.code.
func (g *generator) write() {
	setup, between, last := "", g.expand("between", "", 0), g.expand("between", "", 0)
	for _, s := range g.set {
		if alternatives := s.rules["setup"]; alternatives != nil {
			setup += g.instance(g.weigh(alternatives), "", 0) + "\n"
		}
	}
	sharing := g.rand.IntN(2) == 0 || len(g.mentioned(setup+"\n"+between+"\n"+last)) > 0
	var calls string
	count := 1 + g.rand.IntN(3)
	if g.set != nil && strings.HasPrefix(g.set[0].name, libraryScene) { // a row has many ways to be read and changed
		count += 3
	}
	for i := range count {
		name := "f" + strconv.Itoa(i)
		if g.layout[workTier] != g.layout[mainTier] {
			name = strings.ToUpper(name)
		}
		calls += g.call(g.function(name, sharing)) + "\n"
	}
	run := g.instance(g.rules["run"][0].text, calls+between, 0)
	run = strings.NewReplacer("SETUP", setup, "LAST", last).Replace(run)
	g.code[mainTier] += "func Run() {\nn := 1\n_ = n\n" + declare(g.mentioned(run)) + run + "\n}\n\n"
	g.include(g.code[workTier] + g.code[mainTier])
}

// function adds a function, and returns a call of it. If it is sharing, the variables with types come from its caller.
func (g *generator) function(name string, sharing bool) string {
	body := g.expand("body", "", 0)
	params, args := "n int, b *Box, xs []int, m map[int]int", "n, b, xs, m"
	var locals []variable
	for _, v := range g.mentioned(body) {
		if sharing && v.typ != "" {
			params, args = params+", "+v.name+" "+v.typ, args+", "+v.name
		} else {
			locals = append(locals, v)
		}
	}
	g.code[workTier] += fmt.Sprintf("func %s(%s) (res string) {\n%s%s\nreturn res\n}\n\n", name, params, declare(locals), body)
	return name + "(" + args + ")"
}

func (g *generator) call(expr string) string {
	if g.opts.RecoverNearby && g.layout[workTier] != g.layout[mainTier] {
		return g.instance(g.rules["call"][0].text, expr, 0)
	}
	return g.expand("call", expr, 0)
}

// mentioned returns the variables that code needs, in the order of their declarations.
func (g *generator) mentioned(code string) []variable {
	all := slices.Clone(g.variables)
	for _, s := range g.set {
		all = append(all, s.variables...)
	}
	names := words(code)
	var needed []variable
	for _, v := range slices.Backward(all) {
		if slices.Contains(names, v.name) {
			v.decl = g.instance(v.decl, "", 0)
			needed, names = append(needed, v), append(names, words(v.decl)...)
		}
	}
	slices.Reverse(needed)
	return needed
}

func declare(variables []variable) string {
	var code strings.Builder
	for _, v := range variables {
		code.WriteString(v.decl + "\n")
		if v.typ != "" { // it may only be assigned
			code.WriteString("_ = " + v.name + "\n")
		}
	}
	return code.String()
}

var (
	reference = regexp.MustCompile(`@(\w+)(?:\{([^{}]*)\})?`)
	notation  = strings.NewReplacer("; ", "\n", "¦", ";", "·", "")
)

func (g *generator) expand(rule, arg string, depth int) string {
	return g.instance(g.choose(rule, depth), arg, depth)
}

// instance expands an alternative, with arg for $ and a new number for #.
func (g *generator) instance(text, arg string, depth int) string {
	g.serial++
	text = strings.NewReplacer("#", strconv.Itoa(g.serial), "$", arg).Replace(notation.Replace(text))
	return g.fill(text, depth+1)
}

func (g *generator) fill(text string, depth int) string {
	return reference.ReplaceAllStringFunc(text, func(ref string) string {
		m := reference.FindStringSubmatch(ref)
		return g.expand(m[1], m[2], depth)
	})
}

func (g *generator) choose(rule string, depth int) string {
	general := g.rules[rule]
	var special []alternative
	for _, s := range g.set {
		special = append(special, s.rules[rule]...)
	}
	switch {
	case general == nil:
		return g.weigh(special)
	case depth > maxDepth:
		return general[0].text
	case special != nil && g.rand.Float64() < sceneShare:
		return g.weigh(special)
	case g.set != nil && g.rules[rule+"InScene"] != nil && g.rand.IntN(2) == 0:
		return g.weigh(g.rules[rule+"InScene"])
	}
	return g.weigh(general)
}

func (g *generator) weigh(alternatives []alternative) string {
	chosen, total := alternatives[0], 0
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

// include adds the helpers that code mentions. Leaving out the others
// matters: what no code of a program changes is safe to read at any time.
func (g *generator) include(code string) {
	all := maps.Clone(g.helpers)
	for _, s := range g.set {
		maps.Copy(all, s.helpers)
	}
	for pending := words(code); len(pending) > 0; pending = pending[1:] {
		if h := all[pending[0]]; h != nil && !g.used[h] {
			g.used[h] = true
			text := g.fill(h.text, 0)
			g.code[h.tier] += text + "\n\n"
			pending = append(pending, words(text)...)
		}
	}
}
