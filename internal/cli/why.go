package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/settings"
)

const whyUsage = `Usage: lazyvet why [flags] FILE:LINE

For each call on the line, it tells the cost, the effects, where the value is
needed, and the rule that kept each check silent or withheld its fix.

Flags:
`

// A question is one run of lazyvet why.
type question struct {
	settings settings.Settings
	tags     string
	shown    string // the file as the user wrote it
	file     os.FileInfo
	dir      string // of the file
	line     int
	isFile   map[string]bool // by name
}

func why(args []string) int {
	q := &question{settings: settings.Default(), isFile: map[string]bool{}}
	flags := flag.NewFlagSet("lazyvet why", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&q.tags, "tags", "", tagsUsage)
	q.settings.Register(flags)
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(whyUsage)
		flags.SetOutput(os.Stdout)
		printFlags(flags)
		return exitOK
	}
	if err == nil {
		q.shown, q.line, err = parsePlace(flags.Args())
	}
	if err != nil {
		return usageError(err)
	}
	if err := q.answer(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "lazyvet:", err)
		return exitFailure
	}
	return exitOK
}

// place also takes the column and the colon that follow in a finding.
var place = regexp.MustCompile(`^(.+?):(\d+)(:\d+)?:?$`)

func parsePlace(args []string) (file string, line int, err error) {
	if len(args) != 1 {
		return "", 0, errors.New("why takes one FILE:LINE, after its flags")
	}
	if match := place.FindStringSubmatch(args[0]); match != nil {
		if line, err := strconv.Atoi(match[2]); err == nil && line > 0 {
			return match[1], line, nil
		}
	}
	return "", 0, fmt.Errorf("%q is not FILE:LINE, as in main.go:12", args[0])
}

func (q *question) answer(ctx context.Context) error {
	if err := q.readFile(); err != nil {
		return err
	}
	progress := newProgress(os.Stderr)
	defer progress.clear()
	progress.show("loading " + q.shown)
	config := load.Config{Patterns: []string{q.dir}, Tags: q.tags}
	graph, err := load.List(ctx, config)
	if err != nil {
		return q.notLoaded(err)
	}
	pkg, err := q.packageIn(graph)
	if err != nil {
		return err
	}
	c, err := cache.Open(graph.Env.GOCACHEPROG)
	if err != nil {
		c = cache.Off // it would only have saved time
	}
	defer func() { _ = c.Close() }()
	q.settings.Explain = q.isAsked
	options := workspace.Options{Config: config, Graph: graph, Driver: checks.Driver(q.settings, c)}
	w, u, err := analyzeOne(ctx, options, pkg)
	if err != nil {
		return q.notLoaded(err)
	}
	hasFix := func(f refactor.Proposal) bool { return f.Fix != nil && q.isAsked(w.Fset.Position(f.Pos)) }
	if pkg.Module != nil && slices.ContainsFunc(u.Result().Proposals, hasFix) {
		// The fate of a fix is that under lazyvet -fix ./..., if the whole module builds.
		options.Graph, options.Config.Patterns = nil, []string{filepath.Join(pkg.Module.Dir, "...")}
		if whole, same, err := analyzeOne(ctx, options, pkg); err == nil {
			w, u = whole, same
		}
	}
	list := q.explain(ctx, w, u)
	progress.clear()
	if len(list) == 0 {
		_, err := fmt.Printf("%s:%d: there is no call on this line, and every check starts from a call\n", q.shown, q.line)
		return err
	}
	dir, _ := os.Getwd() // without it, file names stay whole
	return output.WriteExplanations(os.Stdout, dir, terminalWidth(os.Stdout), list)
}

// explain returns an explanation for each call on the line, from left to right, and for any other finding there.
func (q *question) explain(ctx context.Context, w *workspace.Workspace, u *workspace.Unit) (list []output.Explanation) {
	result := u.Result()
	type span struct{ pos, end token.Pos }
	index := map[span]int{}
	for _, call := range q.calls(u) {
		index[span{call.Pos(), call.End()}] = len(list)
		list = append(list, output.Explanation{Pos: w.Fset.Position(call.Pos()), Code: describe(call), Account: result.Account(call)})
	}
	for _, s := range result.Silences {
		if i, ok := index[span{s.Pos, s.End}]; ok {
			list[i].Silences = append(list[i].Silences, s)
		}
	}
	for _, f := range result.Proposals {
		i, isCall := index[span{f.Pos, f.End}]
		if posn := w.Fset.Position(f.Pos); !isCall && q.isAsked(posn) {
			i, list = len(list), append(list, output.Explanation{Pos: posn, Code: "a comment"})
		} else if !isCall {
			continue
		}
		outcome := output.Outcome{Check: f.Check, Message: f.Message}
		if f.Fix != nil {
			change, refusal := fix.Try(ctx, w, u, f)
			if outcome.Refusal = refusal; refusal == nil {
				outcome.Fix = change.Message
			}
		}
		list[i].Findings = append(list[i].Findings, outcome)
	}
	return list
}

func describe(call *ast.CallExpr) string {
	if slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { _, ok := arg.(*ast.FuncLit); return ok }) {
		return ir.Describe(call.Fun) + "(...)"
	}
	return ir.Describe(call)
}

// calls returns the calls that start on the line, or whose arguments do. A conversion is no call.
func (q *question) calls(u *workspace.Unit) (calls []*ast.CallExpr) {
	for _, file := range u.Syntax {
		for n := range ast.Preorder(file) {
			call, ok := n.(*ast.CallExpr)
			if !ok || u.Info.Types[call.Fun].IsType() {
				continue
			}
			if q.isAsked(u.Fset.Position(call.Pos())) || q.isAsked(u.Fset.Position(call.Lparen)) {
				calls = append(calls, call)
			}
		}
	}
	return calls
}
