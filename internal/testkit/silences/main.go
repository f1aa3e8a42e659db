// Silences counts what each rule hides, on any set of packages:
//
//	go build -o silences ./internal/testkit/silences
//	cd ../some/repository && silences ./...
//
// For each check and rule it prints the candidates that the rule stands in the way of,
// and of those the ones that no other rule was seen to. With -rule it lists them.
//
// missingdelay, eagerarg and eagerlocal hold each call against all their rules of
// cost, effect and worth, so lifting one would report those that it hides alone.
// The other checks stop at the first rule.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/token"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
)

func main() {
	chosen := settings.Default()
	chosen.Register(flag.CommandLine)
	tags := flag.String("tags", "", "a comma-separated `list` of build tags")
	listed := flag.String("rule", "", "list the candidates that the rule of this `name` hides")
	flag.Parse()
	counts, err := count(context.Background(), load.Config{Patterns: flag.Args(), Tags: *tags}, chosen, finding.Rule(*listed))
	if err = errors.Join(err, counts.write(os.Stdout)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type key struct {
	check string
	rule  finding.Rule
}

type tally struct{ all, alone int }

type counts struct {
	mu     sync.Mutex
	byRule map[key]tally
	listed finding.Rule
	sites  []string // of the listed rule
}

// count analyzes the packages. If some are broken, it still counts the others.
func count(ctx context.Context, config load.Config, chosen settings.Settings, listed finding.Rule) (*counts, error) {
	c := &counts{byRule: map[key]tally{}, listed: listed}
	graph, err := load.List(ctx, config)
	if err != nil {
		return c, err
	}
	chosen.Explain = func(*token.FileSet, ast.Node) bool { return true }
	d := checks.Driver(chosen, nil)
	d.Analyzers = []*analysis.Analyzer{{
		Name: "silences", Requires: []*analysis.Analyzer{checks.Suite},
		Run: func(pass *analysis.Pass) (any, error) {
			c.add(pass.Fset, pass.ResultOf[checks.Suite].(*refactor.Result))
			return nil, nil
		},
	}}
	_, err = d.Run(ctx, graph.Roots)
	return c, err
}

func (c *counts) add(fset *token.FileSet, result *refactor.Result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range result.Silences {
		for _, reason := range s.Reasons {
			at := key{s.Check, finding.RuleOf(reason)}
			t, alone := c.byRule[at], ""
			if t.all++; s.Alone {
				t.alone, alone = t.alone+1, " (alone)"
			}
			if c.byRule[at] = t; c.listed != "" && at.rule == c.listed {
				c.sites = append(c.sites, fmt.Sprintf("%s: %s%s: %v", fset.Position(s.Pos), s.Check, alone, reason))
			}
		}
	}
}

func (c *counts) write(w io.Writer) error {
	if c.listed != "" {
		_, err := io.WriteString(w, strings.Join(append(slices.Sorted(slices.Values(c.sites)), ""), "\n"))
		return err
	}
	text := fmt.Sprintf("%-14s %-24s %8s %8s\n", "check", "rule", "hides", "alone")
	for _, at := range slices.SortedFunc(maps.Keys(c.byRule), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.check, b.check), c.byRule[b].alone-c.byRule[a].alone, cmp.Compare(a.rule, b.rule))
	}) {
		if at.rule != finding.OtherKind {
			text += fmt.Sprintf("%-14s %-24s %8d %8d\n", at.check, at.rule, c.byRule[at].all, c.byRule[at].alone)
		}
	}
	_, err := io.WriteString(w, text)
	return err
}
