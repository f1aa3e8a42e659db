package edit

import (
	"errors"
	"fmt"

	"github.com/lazyvet/lazyvet/internal/finding"
)

// The kinds of refusal that any rewrite may have. One that only passes on a verdict of [Safety] keeps its rule.
const (
	OutOfReach       finding.Rule = "out-of-reach"      // lazyvet -fix could make edits that this driver cannot
	PackageNotNamed  finding.Rule = "package-not-named" // it involves a package that is not on the command line
	ExportedAPI      finding.Rule = "exported-api"      // it changes what other modules can import, without -api
	UnseenFile       finding.Rule = "unseen-file"       // it depends on a file that no loaded build has
	GeneratedFile    finding.Rule = "generated-file"    // the file is generated, or uses cgo
	UnreadableSource finding.Rule = "unreadable-source" // the source cannot be read as it was analyzed
	NoPackageLazy    finding.Rule = "no-package-lazy"   // it needs package lazy, which the file cannot import
	UnnameableType   finding.Rule = "unnameable-type"   // new code needs a type that cannot be written there
	NameClash        finding.Rule = "name-clash"        // a name would be out of scope, or mean something else
	StatementShape   finding.Rule = "statement-shape"   // the code is not of a form that the rewrite handles
	VariableChanges  finding.Rule = "variable-changes"  // a local may change between the old time and the new
	EvaluationOrder  finding.Rule = "evaluation-order"  // something would be evaluated at another time, or twice
	StartOrder       finding.Rule = "start-order"       // a new import would change what a program does as it starts
	StillNeeded      finding.Rule = "still-needed"      // other code needs the value, or the thunk, as it is
	UnusedVariable   finding.Rule = "unused-variable"   // the compiler would find a variable unused
	NoGain           finding.Rule = "no-gain"           // the new code would do no less work
	HardToRead       finding.Rule = "hard-to-read"      // it would displace a comment, or repeat too much
	BrokenEdit       finding.Rule = "broken-edit"       // the edits overlap or do not parse: a fault in the rewrite
)

var (
	// ErrReach is wrapped by a refusal that a wider reach would lift.
	ErrReach = errors.New("run lazyvet -fix")

	// ErrOverlap refuses edits that meet, though neither lies within the other.
	ErrOverlap = BrokenEdit.Because("its edits would overlap")
)

// BeyondReach returns a refusal that a wider reach would lift.
func BeyondReach(format string, args ...any) error {
	return OutOfReach.Because("%s: %w", fmt.Sprintf(format, args...), ErrReach)
}
