// Package html writes a laziness profile as one page that needs no network and no script.
package html

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strconv"

	"github.com/lazyvet/lazyvet/internal/profile/report"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

// Write writes the page for p.
func Write(w io.Writer, p *saved.Profile) error {
	funcs := template.FuncMap{"number": report.Number, "share": share, "percent": percent}
	t, err := template.New("page").Funcs(funcs).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, newPage(p))
}

type page struct {
	*saved.Profile
	Style   template.CSS
	Avoided int64
	Picks   []*pick
	Waste   icicle
	Rounds  rounds
	Made    []thunkRow
	Files   []listing
}

// A pick is a suggestion with its rank, by which every part of the page knows it.
type pick struct {
	saved.Suggestion
	Rank int
	Link string // to its line in the source, if the page has that
}

// Color returns the CSS class of the pick's color.
func (p *pick) Color() string {
	const colors = 8
	return "c" + strconv.Itoa((p.Rank-1)%colors)
}

type thunkRow struct {
	saved.Thunk
	Link string
}

func newPage(p *saved.Profile) *page {
	pg := &page{Profile: p, Style: template.CSS(pageStyle)}
	src := newSources(p)
	byID := make(map[saved.ID]*pick)
	for i, s := range p.Ranked() {
		pk := &pick{Suggestion: s, Rank: i + 1}
		pg.Picks, byID[s.ID()] = append(pg.Picks, pk), pk
		pg.Avoided += s.Avoided
		pk.Link = src.annotate(pk.Site, pk.Color(), fmt.Sprintf("#%d: %s of %s results used; a delay avoids %s of all work",
			pk.Rank, report.Number(pk.Used), report.Number(pk.Created), share(pk.Avoided, p.Work)))
	}
	for _, t := range p.Thunks {
		class, note := "plain", fmt.Sprintf("%s of %s thunks forced", report.Number(t.Forced), report.Number(t.Made))
		if !t.Pays {
			class, note = "costly", note+"; they cost more than they save"
		}
		pg.Made = append(pg.Made, thunkRow{t, src.annotate(t.Site, class, note)})
	}
	pg.Waste = newIcicle(p, byID, src)
	pg.Rounds = newRounds(p, byID)
	pg.Files = src.listings()
	return pg
}

func percent(part, whole int64) float64 {
	return min(100, 100*float64(part)/float64(max(whole, 1)))
}

func share(part, whole int64) string {
	return fmt.Sprintf("%.1f%%", percent(part, whole))
}
