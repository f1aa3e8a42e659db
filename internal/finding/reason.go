package finding

import (
	"errors"
	"fmt"
)

// A Rule names one cause for which a check stays silent or a fix is withheld,
// such as "not-costly". It is declared beside the code that applies it.
type Rule string

// Because returns the rule as an error. The text gives the facts of the case in
// plain words, and may wrap another error.
func (r Rule) Because(format string, args ...any) error {
	return &reason{rule: r, error: fmt.Errorf(format, args...)}
}

// Is reports whether the rule is the one behind err.
func (r Rule) Is(err error) bool { return err != nil && RuleOf(err) == r }

// RuleOf returns the outermost rule in err, or "" if it has none.
func RuleOf(err error) Rule {
	if r, ok := errors.AsType[*reason](err); ok {
		return r.rule
	}
	return ""
}

type reason struct {
	error
	rule   Rule
	answer Answer // Safe unless a question about safety was asked
	fears  []Fear // all that an assumed verdict rests on
	graver error  // a later obstacle, if that decides the answer
}

func (r *reason) Unwrap() error { return r.error }
