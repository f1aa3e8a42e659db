// Package check names the checks, and defines what they find.
package check

import (
	"embed"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/rewrite"
)

// The names of the checks.
const (
	MissingDelay = "missingdelay"
	EagerArg     = "eagerarg"
	EagerLocal   = "eagerlocal"
	EarlyForce   = "earlyforce"
	AlwaysForced = "alwaysforced"
	NeverForced  = "neverforced"
	CheapThunk   = "cheapthunk"
	ThunkChain   = "thunkchain"
	Unshared     = "unshared"
	StaleCapture = "stalecapture"
	SelfForce    = "selfforce"
	SingleUse    = "singleuse"
	Reforce      = "reforce"
	// Directive reports a //lazyvet: comment that is wrong or silences nothing.
	Directive = "directive"
)

// The names of the analyzers.
const (
	LazyFlow = "lazyflow"
	ThunkUse = "thunkuse"
)

// A Check is one kind of finding.
type Check struct {
	Name     string
	Analyzer string
	Summary  string
	Default  bool // whether it is on unless the user says otherwise
}

// All lists the checks.
var All = []Check{
	{MissingDelay, LazyFlow, "costly work done now for a value that is only used lazily", true},
	{EagerArg, LazyFlow, "a costly argument that the callee usually ignores", true},
	{EagerLocal, LazyFlow, "a costly local that an ordinary path never reads", true},
	{EarlyForce, ThunkUse, "a force whose result is not needed yet", true},
	{AlwaysForced, ThunkUse, "a thunk that every path forces", true},
	{NeverForced, ThunkUse, "a thunk that nothing can force", true},
	{CheapThunk, ThunkUse, "a thunk that costs more than its body", true},
	{ThunkChain, ThunkUse, "an accumulator that grows a chain of thunks", true},
	{Unshared, ThunkUse, "delayed work that is done again and again", true},
	{StaleCapture, ThunkUse, "a thunk that reads something changed before its force", true},
	{SelfForce, ThunkUse, "a thunk or sync.Once that forces itself", true},
	{SingleUse, ThunkUse, "a thunk forced at most once, where a func would do", false},
	{Reforce, ThunkUse, "a force, in a loop, of a thunk that has its value already", false},
	{Directive, LazyFlow, "a //lazyvet: comment that is wrong or silences nothing", true},
}

// Lookup returns the check of the given name.
func Lookup(name string) (Check, error) {
	i := slices.IndexFunc(All, func(c Check) bool { return c.Name == name })
	if i < 0 {
		var names []string
		for _, c := range All {
			names = append(names, c.Name)
		}
		return Check{}, fmt.Errorf("unknown check %q: want one of %s", name, strings.Join(names, ", "))
	}
	return All[i], nil
}

//go:embed pages/*.md
var pages embed.FS

// Explain returns the page of a check, in Markdown.
func Explain(name string) (string, error) {
	if _, err := Lookup(name); err != nil {
		return "", err
	}
	page, err := pages.ReadFile("pages/" + name + ".md")
	return string(page), err
}

// A Finding is what a check reports.
type Finding struct {
	Check    string
	Pos, End token.Pos
	// Message says what is wasted or wrong, why, and what to do. The name of
	// the check and the fate of the fix are added to it.
	Message string
	// Flow lists the steps that lead to the finding.
	Flow []analysis.RelatedInformation
	// Fix computes the fix, or the reason why there is none. It is nil if the
	// check has no fix.
	Fix func(*rewrite.Program) (*rewrite.Change, error)
	// Delays is the expression that the fix may turn into a thunk, if any. Such
	// fixes can be made as one where they would conflict.
	Delays ast.Expr
	// DropsPanic means that the fix may put off or drop a run-time panic, so
	// it is wrong under a recover in another package.
	DropsPanic bool
	// Hastens means that the fix takes laziness away. It waits for the fixes that
	// add some, since they may give the thunk a purpose.
	Hastens bool
	// Subject is the whole expression that the finding is about, if that is more
	// than Pos to End. Of the findings with one subject, only the first is kept.
	Subject ast.Node
}

// Step returns an element of a flow.
func Step(pos token.Pos, format string, args ...any) analysis.RelatedInformation {
	return analysis.RelatedInformation{Pos: pos, Message: fmt.Sprintf(format, args...)}
}
