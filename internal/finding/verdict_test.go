package finding

import (
	"errors"
	"fmt"
	"slices"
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
		{seen.And(assumed), seen},
	} {
		if c.got != c.want {
			t.Errorf("got %v, want %v", c.got.Err(), c.want.Err())
		}
	}
}

func TestSeenOutweighsAnEarlierAssumption(t *testing.T) {
	v := inner.Assumed("is feared").And(outer.Seen("is in sight")).After("it")
	if v.Answer() != Seen || !outer.Is(v.Err()) || v.Err().Error() != "it is feared" || v.Gravest().Err().Error() != "it is in sight" {
		t.Errorf("got %v, %q, and at gravest %q", v.Answer(), v.Err(), v.Gravest().Err())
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
		if err.Error() != "no fix: here f() reads 100% of x, twice" || !rule.Is(err) || VerdictOf(err).Answer() != Assumed {
			t.Errorf("got %q, by the rule %q, %v", err, RuleOf(err), VerdictOf(err).Answer())
		}
	}
	if plain := errors.New("plain"); RuleOf(plain) != "" || !VerdictOf(outer.Because("shape")).Safe() {
		t.Error("a rule or an answer came from nowhere")
	}
}

func TestAllFearsAreKept(t *testing.T) {
	both := inner.Assumed("first").And(outer.Assumed("second")).And(inner.Assumed("first")).After("it")
	if want := []Fear{{inner, "it first"}, {outer, "it second"}}; !slices.Equal(both.Fears(), want) || both.Err().Error() != "it first" {
		t.Errorf("got %v with %v, want %v", both.Err(), both.Fears(), want)
	}
	if fears := both.And(outer.Seen("in sight")).Fears(); fears != nil {
		t.Errorf("a seen verdict has the fears %v", fears)
	}
}
