package safety

import (
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// The rules behind a verdict that is not safe.
const (
	neededEffect   finding.Rule = "needed-effect"
	unknownEffect  finding.Rule = "unknown-effect"
	deliberate     finding.Rule = "deliberate-panic"
	readsWorld     finding.Rule = "reads-the-world"
	inputChanges   finding.Rule = "input-changes"
	inputMayChange finding.Rule = "input-may-change"
	recovered      finding.Rule = "recovered-panic"
	earlierFailure finding.Rule = "may-fail-earlier"
	crossesBarrier finding.Rule = "crosses-barrier"
	resultVaries   finding.Rule = "result-may-vary"
	otherBuild     finding.Rule = "may-vary-by-build"
	// UnseenLogger is the rule for a guard that is exact only if loggers out of sight behave.
	UnseenLogger finding.Rule = "unseen-logger"
	unanalyzed   finding.Rule = "not-analyzed"
)

var notAnalyzed = unanalyzed.Assumed("its function was not analyzed")

// Unneeded says whether code with the effects e has none that the program
// needs. The text completes "it ...", and word gives that of a cause.
func Unneeded(e *effect.Effects, word func(effect.Cause) string) (verdict finding.Verdict) {
	if cause, ok := e.FearedCause(); ok {
		verdict = unknownEffect.Assumed("%s", word(cause))
	}
	if cause, ok := e.SeenCause(); ok {
		return verdict.And(neededEffect.Seen("%s", word(cause)))
	}
	if cause, ok := e.Cause(effect.Latches); ok {
		return verdict.And(readsWorld.Seen("%s", word(cause)))
	}
	if e.Unbalanced() {
		return verdict.And(neededEffect.Seen("takes a lock and keeps it, or releases one"))
	}
	return verdict
}

func briefly(cause effect.Cause) string { return cause.What }

// Pure says whether code with the effects e gives the same result whenever its
// inputs are the same, and does nothing else. The text completes "it ...".
func Pure(e *effect.Effects) finding.Verdict {
	if e.Pure() {
		return finding.Verdict{}
	}
	verdict := Unneeded(e, briefly).And(timeless(e))
	if verdict.Safe() {
		return neededEffect.Seen("%s", e.Reason().What)
	}
	return verdict
}

// timeless says whether code with the effects e reads nothing outside the program's variables.
func timeless(e *effect.Effects) finding.Verdict {
	if e.Flags&effect.Observes != 0 {
		return readsWorld.Seen("%s", e.Reason().What)
	}
	return finding.Verdict{}
}

// changeOf returns the verdict on a read that something may spoil: seen, or only feared.
func changeOf(answer finding.Answer, format string, args ...any) finding.Verdict {
	switch answer {
	case finding.Seen:
		return inputChanges.Seen(format, args...)
	case finding.Assumed:
		return inputMayChange.Assumed(format, args...)
	}
	return finding.Verdict{}
}

// sameInAllBuilds says whether code with the given flags runs the same functions in every build.
func sameInAllBuilds(flags effect.Flags) finding.Verdict {
	if flags&effect.OtherBuilds != 0 {
		return otherBuild.Assumed("calls a function that another build may declare otherwise")
	}
	return finding.Verdict{}
}
