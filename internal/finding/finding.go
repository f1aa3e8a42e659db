// Package finding defines what a check reports, and the named reasons for which it does not.
package finding

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A Finding is what a check reports.
type Finding struct {
	Check    string
	Pos, End token.Pos
	// Message says what is wasted or wrong, why, and what to do. The name of
	// the check and the fate of the fix are added to it.
	Message string
	// Flow lists the steps that lead to the finding.
	Flow []analysis.RelatedInformation
	// Subject is the whole expression that the finding is about, if that is more
	// than Pos to End. Of the findings with one subject, only the first is kept.
	Subject ast.Node
	Rank    Rank
}

// A Rank says how hot the code of a finding is, and how costly. Its numbers serve only to compare findings.
type Rank struct{ Heat, Cost int }

// Step returns an element of a flow.
func Step(pos token.Pos, format string, args ...any) analysis.RelatedInformation {
	return analysis.RelatedInformation{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// A Silence is a candidate that a check has dropped.
type Silence struct {
	Check    string
	Pos, End token.Pos
	// Reasons has each [Rule] that was seen to stand in the way.
	Reasons []error
	// Alone means that there is one, and that all else that was tested has passed.
	Alone bool
}

// OtherKind is the rule by which a check passes over code that is not of its kind.
const OtherKind Rule = "other-kind"

// An Account tells, in plain words, what is known of one call.
type Account struct {
	Cost    string
	Heat    []string
	Effects []string
	Uses    []string
	// Unchecked, if not nil, is why no check has looked at the call.
	Unchecked error
}

// A diagnostic has no room for a fix that must not be applied, so its message ends with the assumptions of one.
const (
	UnsafeNote         = " (lazyvet -fix -unsafe-fixes may mend it, assuming that "
	BetweenAssumptions = "; and that "
)

// AssumptionsIn returns those that the message of a diagnostic ends with, or nil.
func AssumptionsIn(message string) []string {
	_, list, ok := strings.Cut(message, UnsafeNote)
	if !ok {
		return nil
	}
	return strings.Split(strings.TrimSuffix(list, ")"), BetweenAssumptions)
}
