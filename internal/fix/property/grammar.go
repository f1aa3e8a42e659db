package property

import (
	_ "embed"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/tools/txtar"
)

var (
	//go:embed grammar.txtar
	grammarText []byte
	//go:embed scenes.txtar
	scenesText []byte
)

// A grammar is what grammar.txtar and scenes.txtar hold. Their first lines explain the notation.
type grammar struct {
	rules     rules
	helpers   map[string]*helper // by each name that it declares
	variables []variable
	themes    [][]string
	scenes    []*scene
}

type rules map[string][]alternative

type alternative struct {
	text   string
	weight int
	words  []string
	hazard bool // it may make a fix unsafe
}

// A scene is further alternatives that belong together: some read what others change.
type scene struct {
	name      string
	rules     rules
	variables []variable
	helpers   map[string]*helper
	imports   []string
}

// A variable is declared in the functions that mention it. One with a type may be their parameter instead.
type variable struct{ name, typ, decl string }

type helper struct {
	text string
	tier tier
}

var (
	weighted = regexp.MustCompile(`^(!?)(\d*) *(.*)`)
	word     = regexp.MustCompile(`\.?\b[A-Za-z]\w*`)
)

var helperTiers = map[string]tier{"helper": kitTier, "plugin": pluginTier, "client": mainTier}

var theGrammar = sync.OnceValue(func() *grammar {
	g := &grammar{rules: rules{}, helpers: map[string]*helper{}}
	for _, file := range append(txtar.Parse(grammarText).Files, txtar.Parse(scenesText).Files...) {
		kind, name, _ := strings.Cut(file.Name, " ")
		g.addSection(kind, name, strings.TrimSpace(strings.ReplaceAll(string(file.Data), "\r", "")))
	}
	return g
})

func (g *grammar) addSection(kind, name, text string) {
	if tier, ok := helperTiers[kind]; ok {
		h := &helper{text, tier}
		for name := range strings.FieldsSeq(name) {
			g.helpers[name] = h
		}
		return
	}
	s := &scene{name: name, rules: rules{}}
	if kind == "scene" {
		g.scenes = append(g.scenes, s)
	}
	for line := range strings.SplitSeq(text, "\n") {
		head, rest, _ := strings.Cut(line, ": ")
		switch kind {
		case "rule":
			g.rules.add(name, line)
		case "scene":
			s.rules.add(head, rest)
		case "themes":
			g.themes = append(g.themes, strings.Fields(line))
		case "variables":
			name, typ, _ := strings.Cut(head, " ")
			g.variables = append(g.variables, variable{name, typ, rest})
		}
	}
}

func (r rules) add(rule, line string) {
	m := weighted.FindStringSubmatch(line)
	weight, _ := strconv.Atoi(m[2]) // none means 1
	r[rule] = append(r[rule], alternative{m[3], max(weight, 1), words(m[3]), m[1] == "!"})
}

// words returns the names in code. One that follows a dot keeps it.
func words(code string) []string { return word.FindAllString(code, -1) }
