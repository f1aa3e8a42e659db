package slots_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/slots"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

// use takes any value, as a template's Execute does.
func TestWhatATemplateReachesKeepsItsType(t *testing.T) {
	const row = "type row struct{ Text string }\nfunc (r *row) Label(s string) {}\n"
	const method, field = "func g(r *row) { r.Label(«costly()») }\n", "func g(r *row) { r.Text = «costly()» }\n"
	for _, test := range []struct {
		about, source string
		fixed         bool
	}{
		{"nothing reaches it", method, false},
		{"a pointer method of an element", method + "func f() { use([]row{}) }", true},
		{"a method of a method's result", method + "type page int\nfunc (page) Row() *row { return nil }\nfunc f() { use(page(1)) }", true},
		{"a field of a method's result", field + "type page int\nfunc (page) Row() *row { return nil }\nfunc f() { use(page(1)) }", true},
		{"a field of a function's result", field + "func f() { use(map[string]any{\"row\": func() *row { return nil }}) }", true},
	} {
		p, marked := edittest.CaseOf(row + test.source).Load(t)
		g, err := slots.Of(p)
		if err != nil {
			t.Fatal(err)
		}
		use := g.UseAt(p.CursorAt(marked[0].Pos()).TopDecl().Find(marked[0]))
		if err := g.MayRetype(use.To.Class()); slots.FixedType.Is(err) != test.fixed {
			t.Errorf("%s: got %v", test.about, err)
		}
	}
}
