// Package user shows that summaries cross package borders.
package user

import (
	"example/summaries"

	"github.com/lazyvet/lazyvet/lazy"
)

func Total(xs []int) int { return summaries.Sum(xs) } // want Total:"^costly; loops reads$"

func MoveOwn() { summaries.Move(summaries.NewPoint(1)) } // want MoveOwn:"; panics$"

func Count() { summaries.Counter()() } // want Count:"writes$"

func Later(text string) lazy.Thunk[int] { return summaries.Later(text) } // want Later:`\$0 lazy;`

func Note(l *summaries.Logger, text string) { l.Debug(text) } // want Note:`\$1 skipped:logging debug inert$`
