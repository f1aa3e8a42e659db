package quiet

import "github.com/lazyvet/lazyvet/lazy"

func Drop(t lazy.Thunk[string]) int { return drop(t) }

func drop(lazy.Thunk[string]) int { return 1 }

func Length(t lazy.Thunk[string], wanted bool) int {
	if wanted {
		return len(t.Force())
	}
	return 0
}

type Report struct {
	Public  lazy.Thunk[string]
	private lazy.Thunk[string]
}

func NewReport(f func() string) *Report {
	return &Report{
		Public:  lazy.Delay(f),
		private: lazy.Delay(f), // want `neverforced.*field private`
	}
}
