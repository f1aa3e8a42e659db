package settings

import (
	"fmt"
	"slices"
	"strings"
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

// Checks lists the checks.
var Checks = []Check{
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

// LookupCheck returns the check of the given name.
func LookupCheck(name string) (Check, error) {
	i := slices.IndexFunc(Checks, func(c Check) bool { return c.Name == name })
	if i < 0 {
		var names []string
		for _, c := range Checks {
			names = append(names, c.Name)
		}
		return Check{}, fmt.Errorf("unknown check %q: want one of %s", name, strings.Join(names, ", "))
	}
	return Checks[i], nil
}
