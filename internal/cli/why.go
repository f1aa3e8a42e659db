package cli

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/token"
	"io"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/hot"
	"github.com/lazyvet/lazyvet/internal/settings"
)

const whyUsage = `Usage: lazyvet why [flags] FILE:LINE

For each call on the line, it tells the cost, the heat, the effects, where the
value is needed, and the rule that kept each check silent or withheld its fix.

Flags:
`

// A question is one run of lazyvet why.
type question struct {
	settings settings.Settings
	build    buildFlags
	api      bool
	hot      string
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
	q.build.register(flags)
	flags.BoolVar(&q.api, "api", false, "judge a fix as -fix -api would")
	flags.StringVar(&q.hot, "hot", "", "judge by the profile of CPU time or allocations in `file`")
	q.settings.Register(flags)
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		return show(whyUsage + describeFlags(flags))
	}
	if err == nil {
		q.shown, q.line, err = parsePlace(flags.Args())
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "lazyvet: %v\nRun 'lazyvet why -h' for help.\n", err)
		return exitUsage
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
	if q.hot != "" {
		profile, err := hot.Read(q.hot)
		if err != nil {
			return fmt.Errorf("-hot: %w", err)
		}
		q.settings.Profile = profile
	}
	progress := newProgress(os.Stderr)
	defer progress.clear()
	progress.show("loading " + q.shown)
	options, err := q.list(ctx)
	if err != nil {
		return err
	}
	c, err := cache.Open(options.Graph.Env.GOCACHEPROG)
	if err != nil {
		c = cache.Off // it would only have saved time
	}
	defer func() { _ = c.Close() }()
	q.settings.Explain = q.isAsked
	options.Driver, options.API = checks.Driver(q.settings, c), q.api
	w, u, err := q.analyze(ctx, options)
	if err != nil {
		return err
	}
	list := q.explain(ctx, w, u)
	progress.clear()
	if len(list) == 0 {
		return q.sayNoCall(u)
	}
	dir, _ := os.Getwd() // without it, file names stay whole
	return output.WriteExplanations(os.Stdout, dir, terminalWidth(os.Stdout), list)
}

func (q *question) sayNoCall(u *workspace.Unit) error {
	if filepath.Ext(q.shown) != ".go" {
		return fmt.Errorf("%s is not a Go file, and no //line directive puts a call on its line %d", q.shown, q.line)
	}
	hint := ""
	for call := range callsOf(u) { // an inner call comes after an outer one
		start, end := u.Fset.Position(call.Pos()), u.Fset.Position(call.End())
		if start.Line < q.line && q.line <= end.Line && q.names(start.Filename) {
			hint = fmt.Sprintf("; it is a part of the call that starts on line %d", start.Line)
		}
	}
	_, err := fmt.Printf("%s:%d: there is no call on this line, and no other code that a check starts from%s\n", q.shown, q.line, hint)
	return err
}

// explain returns an explanation for each call on the line, from left to right, and for any other finding there.
func (q *question) explain(ctx context.Context, w *workspace.Workspace, u *workspace.Unit) (list []output.Explanation) {
	result := u.Result()
	type span struct{ pos, end token.Pos }
	index := map[span]int{}
	var calls []*ast.CallExpr
	for call := range callsOf(u) {
		if q.isAsked(u.Fset, call) {
			calls = append(calls, call)
		}
	}
	slices.SortStableFunc(calls, func(a, b *ast.CallExpr) int { return cmp.Compare(a.Lparen, b.Lparen) })
	for _, call := range calls {
		index[span{call.Pos(), call.End()}] = len(list)
		list = append(list, output.Explanation{Pos: w.Fset.Position(call.Pos()), Code: describe(call), Account: result.Account(call)})
	}
	addStatement := func(check string, at span) { // eagerlocal also starts from loops
		if _, known := index[at]; !known && check == settings.EagerLocal && q.isOnLine(w.Fset, at.pos) {
			index[at], list = len(list), append(list, output.Explanation{Pos: w.Fset.Position(at.pos), Code: "the statement"})
		}
	}
	for _, s := range result.Silences {
		addStatement(s.Check, span{s.Pos, s.End})
		if i, ok := index[span{s.Pos, s.End}]; ok {
			list[i].Silences = append(list[i].Silences, s)
		}
	}
	for _, f := range result.Proposals {
		addStatement(f.Check, span{f.Pos, f.End})
		i, isCall := index[span{f.Pos, f.End}]
		if !isCall && q.isOnLine(w.Fset, f.Pos) {
			i, list = len(list), append(list, output.Explanation{Pos: w.Fset.Position(f.Pos), Code: "a comment"})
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

// cgoCallee is how cgo spells C.name.
var cgoCallee = regexp.MustCompile(`\(?_Cfunc_(\w+)\)?`)

func describe(call *ast.CallExpr) string {
	var text string
	if slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { _, ok := arg.(*ast.FuncLit); return ok }) {
		text = ir.Describe(call.Fun) + "(...)"
	} else {
		text = ir.Describe(call)
	}
	return cgoCallee.ReplaceAllString(text, "C.$1")
}

// callsOf yields the calls of a package. A conversion is no call, nor is a check that cgo adds.
func callsOf(u *workspace.Unit) iter.Seq[*ast.CallExpr] {
	return func(yield func(*ast.CallExpr) bool) {
		for cur := range inspector.New(u.Syntax).Root().Preorder((*ast.CallExpr)(nil)) {
			call := cur.Node().(*ast.CallExpr)
			name, _ := call.Fun.(*ast.Ident)
			isAdded := name != nil && strings.HasPrefix(name.Name, "_cgo")
			if !isAdded && !u.Info.Types[call.Fun].IsType() && !yield(call) {
				return
			}
		}
	}
}
