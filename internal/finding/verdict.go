package finding

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Answer says whether a change keeps what the program does.
type Answer int

// The answers, from best to worst.
const (
	Safe    Answer = iota // shown to
	Assumed               // it does if code that is out of sight behaves
	Seen                  // something in sight may tell the difference
)

func (a Answer) String() string { return [...]string{"safe", "assumed", "seen"}[a] }

// A Verdict is the answer to a question about safety, with the assumption or
// the cause. The zero Verdict is safe.
type Verdict struct{ reason *reason }

// Assumed returns the verdict that safety rests on code that is out of sight.
func (r Rule) Assumed(format string, args ...any) Verdict {
	err := fmt.Errorf(format, args...)
	return Verdict{&reason{error: err, rule: r, answer: Assumed, fears: []Fear{{r, err.Error()}}}}
}

// A Fear is one obstacle that is not in sight.
type Fear struct {
	Rule Rule
	Text string
}

// Fears returns all that stands between an assumed verdict and a safe one.
func (v Verdict) Fears() []Fear {
	if v.Answer() != Assumed {
		return nil
	}
	return v.reason.fears
}

// Seen returns the verdict that a cause of harm is in sight.
func (r Rule) Seen(format string, args ...any) Verdict {
	return Verdict{&reason{error: fmt.Errorf(format, args...), rule: r, answer: Seen}}
}

// Answer returns the answer alone.
func (v Verdict) Answer() Answer {
	if v.reason == nil {
		return Safe
	}
	return v.reason.answer
}

// Safe reports whether safety has been shown.
func (v Verdict) Safe() bool { return v.reason == nil }

// Err returns nil if safety has been shown, and else the reason to refuse.
func (v Verdict) Err() error {
	if v.reason == nil {
		return nil
	}
	return v.reason
}

// And returns the verdict on two things that must both be safe. It has the
// worse answer and its rule, but keeps the words of the first obstacle.
func (v Verdict) And(other Verdict) Verdict {
	switch {
	case v.Answer() == Assumed && other.Answer() == Assumed:
		both := *v.reason
		for _, fear := range other.reason.fears {
			if !slices.Contains(both.fears, fear) {
				both.fears = append(slices.Clip(both.fears), fear)
			}
		}
		return Verdict{&both}
	case other.Answer() <= v.Answer():
		return v
	case v.Safe():
		return other
	}
	return Verdict{&reason{error: v.reason.error, rule: other.reason.rule, answer: other.reason.answer, graver: other.Gravest().reason.error}}
}

// Gravest returns the verdict in the words of the obstacle that decides its answer.
func (v Verdict) Gravest() Verdict {
	if v.Safe() || v.reason.graver == nil {
		return v
	}
	return Verdict{&reason{error: v.reason.graver, rule: v.reason.rule, answer: v.reason.answer}}
}

// Within puts the text of the verdict in the place of the %s in a sentence.
func (v Verdict) Within(sentence string) Verdict {
	before, after, _ := strings.Cut(sentence, "%s")
	return v.between(before, after)
}

// After puts words ahead of the text of the verdict.
func (v Verdict) After(words string) Verdict { return v.between(words+" ", "") }

func (v Verdict) between(before, after string) Verdict {
	if v.Safe() {
		return v
	}
	r := *v.reason
	r.error = fmt.Errorf("%s%w%s", before, r.error, after)
	r.fears = slices.Clone(r.fears)
	for i := range r.fears {
		r.fears[i].Text = before + r.fears[i].Text + after
	}
	if r.graver != nil {
		r.graver = fmt.Errorf("%s%w%s", before, r.graver, after)
	}
	return Verdict{&r}
}

// VerdictOf returns the verdict behind a refusal. It is safe if the refusal is not about safety.
func VerdictOf(err error) Verdict {
	for r, ok := errors.AsType[*reason](err); ok; r, ok = errors.AsType[*reason](r.error) {
		if r.answer != Safe {
			return Verdict{r}
		}
	}
	return Verdict{}
}
