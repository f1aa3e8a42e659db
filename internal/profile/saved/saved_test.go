package saved

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"
)

const sample = "testdata/version1.json"

func readSample(t *testing.T) *Profile {
	t.Helper()
	p, err := ReadFile(sample)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The sample must open in all later releases. Never write it anew.
func TestVersion1(t *testing.T) {
	p := readSample(t)
	filter, span := p.Suggestions[0], p.Suggestions[1]
	if filter.Expr != "filter(keep, list.next)" || filter.Used != 2 || filter.Created != 500 || filter.Path() != "main.go" {
		t.Errorf("the first suggestion is %+v", filter)
	}
	if span.After[0].Site != filter.ID() || !strings.Contains(p.SourceLine(span.Site), span.Expr) {
		t.Errorf("the second suggestion is %+v, on the line %q", span, p.SourceLine(span.Site))
	}
	var text bytes.Buffer
	if err := Write(&text, p); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(strings.NewReader("\ufeff" + text.String())); err != nil {
		t.Errorf("with a byte-order mark: %v", err)
	}
	if again, err := Read(&text); err != nil || !reflect.DeepEqual(again, p) {
		t.Errorf("written and read again, it is %+v, %v", again, err)
	}
}

func TestRefusals(t *testing.T) {
	text, err := os.ReadFile(sample)
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ text, want string }{
		{"", "empty"},
		{string(text[:len(text)/2]), "truncated"},
		{string(text) + "{}", "more follows"},
		{"\x1f\x8b\x08", "not JSON"},
		{`[1]`, "not a lazyvet profile"},
		{`{"version": "2.1.0", "runs": []}`, "not a lazyvet profile"},
		{`{"version": 1, "findings": []}`, "not a lazyvet profile"},
		{`{"version": 2, "suggestions": {"new": "shape"}}`, "use a newer lazyvet"},
		{`{"version": 1, "suggestions": 7}`, "damaged"},
		{`{"version": 1, "suggestions": [{"posn": "a.go:1:1", "created": 1, "used": 2}]}`, "impossible"},
		{`{"version": 1, "suggestions": [], "stacks": [{"frames": [0]}]}`, "frame 0 of 0"},
	} {
		if _, err := Read(strings.NewReader(test.text)); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("Read(%.40q) fails with %v, want %q", test.text, err, test.want)
		}
	}
}

func TestMergeAddsUpAcrossMachines(t *testing.T) {
	one, other := readSample(t), readSample(t)
	other.Partial = "tests failed"
	for i := range other.Suggestions {
		other.Suggestions[i].Posn = "/elsewhere/" + other.Suggestions[i].Posn
	}
	for file, text := range other.Sources {
		other.Sources[file] = strings.ReplaceAll(text, "\n", "\r\n")
	}
	m, err := Merge(one, other)
	if err != nil {
		t.Fatal(err)
	}
	if len(m.Suggestions) != 2 || len(m.Stacks) != len(one.Stacks) || m.Work != 2*one.Work || m.Partial == "" {
		t.Fatalf("merged: %+v", m)
	}
	for i, s := range m.Suggestions {
		old := one.Suggestions[i]
		if s.Site != old.Site || s.Round != i || s.Created != 2*old.Created || s.Used != 2*old.Used || s.Avoided != 2*old.Avoided {
			t.Errorf("%+v is not twice %+v", s, old)
		}
	}
	if got, want := m.Stacks[0].Work, 2*one.Stacks[0].Work; got != want {
		t.Errorf("the first stack has %d steps, want %d", got, want)
	}
	if !reflect.DeepEqual(one, readSample(t)) {
		t.Error("Merge changed its argument")
	}
}

func TestMergeWeighsOtherShards(t *testing.T) {
	p := readSample(t)
	span := p.Suggestions[1].ID()
	for _, test := range []struct {
		tally Tally
		work  int64
		stays bool
	}{
		{Tally{Site: span, Created: 10}, 0, true},
		{Tally{Site: span, Created: 10}, 1e9, false},
		{Tally{Site: span, Created: 1_000_000}, 0, false},
		{Tally{Site: span, Created: 1, Effect: true}, 0, false},
	} {
		m, err := Merge(p, &Profile{Work: test.work, Others: []Tally{test.tally}})
		if err != nil {
			t.Fatal(err)
		}
		if stays := len(m.Suggestions) == 2; stays != test.stays || stays && m.Suggestions[1].Used != 14 {
			t.Errorf("with %+v, the suggestions are %+v", test.tally, m.Suggestions)
		}
	}
}

func TestMergeRefusesOtherSource(t *testing.T) {
	one, other := readSample(t), readSample(t)
	for file := range other.Sources {
		other.Sources[file] += "// changed\n"
	}
	if _, err := Merge(one, other); err == nil || !strings.Contains(err.Error(), "different versions of") {
		t.Errorf("got %v", err)
	}
}

func TestJudge(t *testing.T) {
	for _, want := range []Thunk{
		{Made: 1, Forced: 1, Work: 5, Pays: true},
		{Made: 100, Pays: true},
		{Made: 100, Forced: 100, Work: 1e6},
		{Made: 100, Forced: 10, Work: 20},
		{Made: 100, Forced: 10, Work: 2000, Pays: true},
		{Made: 100, Forced: 99, Work: 500, Recursive: true, Pays: true},
	} {
		got := want
		got.Pays = !want.Pays
		if got.Judge(); got != want {
			t.Errorf("got %+v", got)
		}
	}
}
