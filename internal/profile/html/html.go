// Package html writes a laziness profile as one page that needs no network and no script.
package html

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"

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
	t, err := template.New("page").Funcs(template.FuncMap{"count": count, "share": share, "percent": percent}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, newPage(p))
}

type page struct {
	*saved.Profile
	Style   template.CSS
	Avoided int64
	Ranked  []*pick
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
	var picked []*pick
	byID := make(map[saved.ID]*pick)
	for _, s := range p.Suggestions {
		pk := &pick{Suggestion: s}
		picked, byID[s.ID()] = append(picked, pk), pk
		pg.Avoided += s.Avoided
	}
	pg.Ranked = slices.Clone(picked)
	slices.SortStableFunc(pg.Ranked, func(a, b *pick) int { return cmp.Compare(b.Avoided, a.Avoided) })
	for i, pk := range pg.Ranked {
		pk.Rank = i + 1
		pk.Link = src.annotate(pk.Site, pk.Color(), fmt.Sprintf("#%d: %s of %s values used; a delay avoids %s of all work",
			pk.Rank, count(pk.Used), count(pk.Created), share(pk.Avoided, p.Work)))
	}
	for _, t := range p.Thunks {
		class, note := "plain", fmt.Sprintf("%s of %s thunks forced", count(t.Forced), count(t.Made))
		if !t.Pays {
			class, note = "costly", note+"; they cost more than they save"
		}
		pg.Made = append(pg.Made, thunkRow{t, src.annotate(t.Site, class, note)})
	}
	pg.Waste = newIcicle(p, byID, src)
	pg.Rounds = newRounds(picked, byID)
	pg.Files = src.listings()
	return pg
}

// count formats n, which is not negative, with a comma between thousands.
func count(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

func percent(part, whole int64) float64 {
	return min(100, 100*float64(part)/float64(max(whole, 1)))
}

func share(part, whole int64) string {
	return fmt.Sprintf("%.1f%%", percent(part, whole))
}
