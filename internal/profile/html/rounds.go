package html

import (
	"fmt"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// The measures of the drawing beside the rounds, in pixels. The rows of the
// list get their height from here too, so that the arrows meet them.
const (
	rowHeight  = 32
	arrowsWide = 72
)

// slightest is the share of a pick's waste, in percent, below which a cause is left out.
const slightest = 10

// rounds lists the picks in order, with an arrow from each to those it uncovers.
type rounds struct {
	Steps  []step
	Arrows []arrow
}

func (rounds) RowHeight() int { return rowHeight }
func (rounds) Width() int     { return arrowsWide }
func (r rounds) Height() int  { return rowHeight * len(r.Steps) }

type step struct {
	*pick
	Causes []cause
}

type cause struct {
	*pick
	Work int64
}

type arrow struct{ Path, Color string }

func newRounds(p *saved.Profile, byID map[saved.ID]*pick) rounds {
	rows := make(map[*pick]int)
	for i, suggestion := range p.Suggestions {
		rows[byID[suggestion.ID()]] = i
	}
	var r rounds
	for _, suggestion := range p.Suggestions {
		pk := byID[suggestion.ID()]
		s := step{pick: pk}
		for _, after := range pk.After {
			if other := byID[after.Site]; other != nil && other != pk && percent(after.Work, pk.Avoided) >= slightest {
				s.Causes = append(s.Causes, cause{other, after.Work})
				r.Arrows = append(r.Arrows, arrow{arc(rows[other], rows[pk]), other.Color()})
			}
		}
		r.Steps = append(r.Steps, s)
	}
	return r
}

// arc returns an SVG path between two rows, which swings wider the further apart they are.
func arc(from, to int) string {
	const tip = arrowsWide - 4
	bend := max(0, tip-20-12*max(to-from, from-to))
	y1, y2 := from*rowHeight+rowHeight/2+4, to*rowHeight+rowHeight/2-4
	return fmt.Sprintf("M%d %d C%d %d %d %d %d %d m-6 -4 l6 4 l-6 4", tip, y1, bend, y1, bend, y2, tip, y2)
}
