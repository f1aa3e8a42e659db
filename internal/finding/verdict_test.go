package finding

import (
	"errors"
	"fmt"
	"testing"
)

const (
	inner Rule = "inner"
	outer Rule = "outer"
)

func TestTheWorseVerdictWins(t *testing.T) {
	safe, assumed, seen := Verdict{}, inner.Assumed("feared"), outer.Seen("in sight")
	for _, c := range []struct{ got, want Verdict }{
		{safe.And(safe), safe},
		{safe.And(assumed), assumed},
		{assumed.And(seen), seen},
		{seen.And(assumed), seen},
		{assumed.And(inner.Assumed("later")), assumed},
	} {
		if c.got != c.want {
			t.Errorf("got %v, want %v", c.got.Err(), c.want.Err())
		}
	}
}

func TestOnlySafeIsNoRefusal(t *testing.T) {
	if v := (Verdict{}).After("it"); v.Err() != nil || !v.Safe() || v.Answer() != Safe {
		t.Errorf("the zero verdict is %v", v)
	}
	if v := inner.Assumed("feared"); v.Err() == nil || v.Safe() {
		t.Error("an assumption passes for safe")
	}
}

func TestWordingKeepsRuleAndAnswer(t *testing.T) {
	v := inner.Assumed("reads 100%% of %s", "x").After("f()").Within("here %s, twice")
	for rule, err := range map[Rule]error{
		inner: fmt.Errorf("no fix: %w", v.Err()),
		outer: outer.Because("no fix: %w", v.Err()),
	} {
		if err.Error() != "no fix: here f() reads 100% of x, twice" || !rule.Is(err) || AnswerOf(err) != Assumed {
			t.Errorf("got %q, by the rule %q, %v", err, RuleOf(err), AnswerOf(err))
		}
	}
	if plain := errors.New("plain"); RuleOf(plain) != "" || AnswerOf(outer.Because("shape")) != Safe {
		t.Error("a rule or an answer came from nowhere")
	}
}
