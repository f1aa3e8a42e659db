package caches

import (
	"fmt"
	"strings"
)

func spell(stops []string) (text string) {
	for i, stop := range stops {
		text += fmt.Sprint(i, stop)
	}
	return text
}

type Route struct {
	stops                     []string
	label, title, key, listed string
	short, kept, passed, each string
	given, Name               string
	length                    int
	measured                  bool
	index                     map[string]int
	memo, shared              map[int]string
}

func New(given string) Route { return Route{given: given, shared: map[int]string{}} }

func (r Route) Label() string {
	if r.label == "" {
		r.label = spell(r.stops) // want `unshared: r is a copy, so what is remembered in its field label is lost.*give Label a pointer receiver`
	}
	return r.label
}

func (r Route) Length() int {
	if r.measured {
		return r.length
	}
	r.measured = true
	r.length = len(spell(r.stops)) // want `unshared: .* field length`
	return r.length
}

func (r Route) Index(stop string) int {
	if len(r.index) == 0 {
		r.index = map[string]int{} // want `unshared`
		for i, s := range r.stops {
			r.index[s] = i
		}
	}
	return r.index[stop]
}

func (r Route) From(i int) string {
	if r.memo == nil {
		r.memo = map[int]string{} // want `unshared`
	}
	if text, ok := r.memo[i]; ok {
		return text
	}
	r.memo[i] = spell(r.stops[i:])
	return r.memo[i]
}

func (r *Route) fillKey() {
	if r.key == "" {
		r.key = spell(r.stops)
	}
}

func (r Route) Key() string {
	r.fillKey() // want `unshared: .* field key`
	return r.key
}

func List(routes []Route) (n int) {
	for _, r := range routes {
		if r.listed == "" {
			r.listed = spell(r.stops) // want `unshared: .*use a pointer`
		}
		n += len(r.listed)
	}
	return n
}

func (r *Route) Title() string {
	if r.title == "" {
		r.title = spell(r.stops)
	}
	return r.title
}

func Fill(routes []Route) {
	for i, r := range routes {
		if r.title == "" {
			r.title = spell(r.stops)
		}
		routes[i] = r
	}
}

func (r Route) Defaults() string {
	if r.short == "" {
		r.short = "unnamed"
	}
	if r.given == "" {
		r.given = spell(r.stops)
	}
	if r.Name == "" {
		r.Name = spell(r.stops)
	}
	return r.short + r.given + r.Name
}

func (r Route) Completed() Route {
	if r.kept == "" {
		r.kept = spell(r.stops)
	}
	return r
}

func (r Route) Print() {
	if r.passed == "" {
		r.passed = spell(r.stops)
	}
	fmt.Println(r)
}

func (r Route) Count(words []string) (n int) {
	for _, word := range words {
		if r.each == "" {
			r.each = spell(r.stops)
		}
		n += strings.Count(r.each, word)
	}
	return n
}

func (r Route) To(i int) string {
	if r.shared == nil {
		r.shared = map[int]string{}
	}
	if _, ok := r.shared[i]; !ok {
		r.shared[i] = spell(r.stops[:i])
	}
	return r.shared[i]
}
