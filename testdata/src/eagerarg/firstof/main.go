// cmp.Or evaluates all of its arguments.
package main

import (
	"cmp"
	"fmt"
	"strings"

	"example/eagerarg/work"
)

type page struct {
	Title, Slug string
	Data        []int
}

func firstNonEmpty(values ...string) string {
	for _, v := range values {
		if v != "" {
			return v
		}
	}
	return ""
}

func count(xs []int) float64 { return float64(len(work.Dump(xs))) }

func declared(p page) string {
	title := cmp.Or(p.Title, p.Slug, work.Dump(p.Data), "untitled") // want "eagerarg"
	return title
}

func returned(p page) string {
	return cmp.Or(p.Title, work.Dump(p.Data)) // want "eagerarg"
}

func assigned(p *page, title string) string {
	title = firstNonEmpty(title, work.Dump(p.Data))                // want "eagerarg"
	p.Slug = cmp.Or(strings.TrimSpace(p.Title), work.Dump(p.Data)) // want "eagerarg"
	return title
}

func several(p page) string {
	return cmp.Or(
		p.Title,               // as given
		work.Dump(p.Data[:0]), // want "eagerarg"
		work.Dump(p.Data),     // want "eagerarg"
	)
}

func inLiteral(p page) page {
	return page{Slug: "x", Title: cmp.Or(p.Title, work.Dump(p.Data))} // want "eagerarg"
}

func shadowing(p page, title string) string {
	{
		title := cmp.Or(title, work.Dump(p.Data)) // want "eagerarg"
		return title
	}
}

func number(p page, given float64) float64 {
	size := cmp.Or(given, count(p.Data)) // want "eagerarg"
	return size
}

func conditional(p page) bool {
	return p.Slug != "" && cmp.Or(p.Title, work.Dump(p.Data)) != "" // want `eagerarg.*no fix: .*no place for a test`
}

func first(p page) string { return cmp.Or(work.Dump(p.Data), p.Title) }

func main() {
	for _, p := range []page{{"t", "s", work.Data(1)}, {"", "s", work.Data(2)}, {}} {
		fmt.Println(declared(p), returned(p), several(p), inLiteral(p), shadowing(p, p.Title))
		fmt.Println(number(p, float64(len(p.Title))), conditional(p), first(p))
		fmt.Println(assigned(&p, p.Title), p)
	}
}

func keepFirst(earlier error, n int) error { return cmp.Or(earlier, fmt.Errorf("step %d failed", n)) }
