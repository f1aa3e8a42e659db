package report

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

func TestSummary(t *testing.T) {
	site := func(line int, posn, expr string) saved.Site {
		return saved.Site{Posn: posn, Expr: expr, File: "m/a.go", Line: line}
	}
	first, second := site(1, "a.go:1:6", "f()"), site(2, "a.go:2:6", "g()")
	p := &saved.Profile{
		Work: 100_000, Partial: "tests failed", Notices: []string{"a \x1b[2Jnotice"},
		Sources: map[string]string{"m/a.go": "\tx := f()\r\ny := g()\n"},
		Suggestions: []saved.Suggestion{
			{Site: second, Created: 1500, Used: 1000, Forced: 1000, Unforced: 1, Avoided: 5000, After: []saved.Cause{{Site: first.ID(), Work: 5000}}},
			{Site: first, Created: 10, Used: 1, Forced: 1, Unforced: 9, Avoided: 2000, Uncovers: 5000},
		},
		Thunks: []saved.Thunk{
			{Site: site(3, "a.go:3:1", ""), Kind: "lazy.Delay", Made: 50, Forced: 50},
			{Site: site(4, "a.go:4:1", ""), Kind: "sync.OnceValue", Made: 50, Forced: 2, Pays: true},
		},
	}
	const want = `
lazyvet profile: delaying 2 calls would avoid 7.0% of the work.
This profile is partial: tests failed. A result that looks unused may have been needed later.

1.  a.go:1:6: delay f()
    1 | x := f()
    1 of 10 results used; delaying the call avoids 2.0% of the work.
    It lets other delays avoid 5.0% of the work.

2.  a.go:2:6: delay g()
    2 | y := g()
    1,000 of 1,500 results used; delaying the call avoids 5.0% of the work.
    This waste shows only once call 1 is delayed.
    Its 1,001 thunks would cost about as much as that, so measure before and after.

Thunks that do not pay for themselves:

-   a.go:3:1: lazy.Delay
    50 of 50 thunks forced: the delay saves nothing.

Thunks that pay, or are too few to matter:
    a.go:4:1: sync.OnceValue, 2 of 50 forced

note: a  [2Jnotice
`
	var got strings.Builder
	if err := Write(&got, p); err != nil || got.String() != want {
		t.Errorf("got %v:\n%s\nwant:\n%s", err, &got, want)
	}
}
