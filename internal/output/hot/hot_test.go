package hot_test

import (
	"bytes"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/pprof/profile"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/hot"
	"github.com/lazyvet/lazyvet/internal/settings"
)

type frame struct {
	symbol, file string
	start, line  int64
}

// write stores a profile with one sample of equal weight for each stack.
func write(t *testing.T, kind string, stacks ...[]frame) string {
	p := &profile.Profile{SampleType: []*profile.ValueType{{Type: kind}}}
	for _, stack := range stacks {
		sample := &profile.Sample{Value: []int64{10}}
		for _, f := range stack {
			id := uint64(len(p.Function) + 1)
			fn := &profile.Function{ID: id, Name: f.symbol, Filename: f.file, StartLine: f.start}
			location := &profile.Location{ID: id, Line: []profile.Line{{Function: fn, Line: f.line}}}
			p.Function, p.Location = append(p.Function, fn), append(p.Location, location)
			sample.Location = append(sample.Location, location)
		}
		p.Sample = append(p.Sample, sample)
	}
	var buf bytes.Buffer
	if err := p.Write(&buf); err != nil {
		t.Fatal(err)
	}
	name := filepath.Join(t.TempDir(), "cpu.pprof")
	if err := os.WriteFile(name, buf.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

func finding(pkg, file, decl string, declLine, line int) output.Finding {
	pos := token.Position{Filename: filepath.FromSlash(file), Line: line}
	return output.Finding{Package: pkg, Decl: decl, DeclLine: declLine, Step: output.Step{Pos: pos, End: pos}}
}

func TestShare(t *testing.T) {
	get := frame{"m.test/db%2ev2.(*DB[go.shape.*m.test/x.T]).Get", "/build/db.go", 10, 14}
	p, err := hot.Read(write(t, "cpu",
		[]frame{{"fmt.Sprint", "/go/fmt/print.go", 1, 14}, get, get},
		[]frame{get},
		[]frame{{"m.test/db%2ev2.(*DB[...]).Get.func1", "/build/db.go", 16, 17}},
		[]frame{{"main.main", `C:\build\cmd\serve\main.go`, 3, 5}},
	))
	if err != nil {
		t.Fatal(err)
	}
	const db = "m.test/db.v2 [m.test/db.v2.test]"
	for _, tc := range []struct {
		name    string
		finding output.Finding
		want    float64
	}{
		{"callees count, recursion once", finding(db, "/src/db.go", "DB.Get", 10, 14), 0.5},
		{"the function has moved", finding(db, "/src/db.go", "DB.Get", 110, 114), 0.5},
		{"in a closure that has moved", finding(db, "/src/db.go", "DB.Get", 110, 117), 0.25},
		{"a cold line", finding(db, "/src/db.go", "DB.Get", 10, 15), 0},
		{"another function has moved here", finding(db, "/src/db.go", "DB.Put", 10, 14), 0},
		{"a namesake in another package", finding("m.test/other", "/src/other/db.go", "DB.Get", 10, 14), 0},
		{"the command", finding("m.test/cmd/serve", "/src/cmd/serve/main.go", "main", 3, 5), 0.25},
		{"another command", finding("m.test/cmd/admin", "/src/cmd/admin/main.go", "main", 3, 5), 0},
	} {
		findings := []output.Finding{tc.finding}
		if p.Rank(findings); *findings[0].Share != tc.want {
			t.Errorf("%s: share is %v, want %v", tc.name, *findings[0].Share, tc.want)
		}
	}

	findings := []output.Finding{finding(db, "/src/db.go", "DB.Get", 10, 11), finding(db, "/src/db.go", "DB.Get", 10, 14)}
	if !p.Rank(findings) || findings[0].Pos.Line != 14 {
		t.Errorf("the hot finding is not first: %v", findings)
	}
	if p.Rank([]output.Finding{finding("m.test/x", "/src/x.go", "f", 1, 2)}) {
		t.Error("the profile of another program counts as related")
	}
}

func TestBadProfiles(t *testing.T) {
	for name, want := range map[string]string{
		"hot_test.go": "not a pprof profile",
		write(t, "contentions", []frame{{"main.main", "main.go", 1, 2}}): "not a CPU profile",
	} {
		if _, err := hot.Read(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTakesWhatPGOTakes(t *testing.T) {
	empty := filepath.Join(t.TempDir(), "default.pgo")
	if err := os.WriteFile(empty, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	site := settings.Site{Package: "m.test/db", File: "db.go", Decl: "Get", DeclLine: 10, From: 14, To: 14}
	for _, tc := range []struct {
		name, file string
		want       float64
	}{
		{"counts of samples", write(t, "samples", []frame{{"m.test/db.Get", "/build/db.go", 10, 14}}), 1},
		{"no file names", write(t, "cpu", []frame{{"m.test/db.Get", "", 20, 24}}, []frame{{"m.test/db.Put", "", 20, 24}}), 0.5},
		{"no samples", write(t, "cpu"), 0},
		{"no bytes", empty, 0},
	} {
		p, err := hot.Read(tc.file)
		if err != nil {
			t.Errorf("%s: %v", tc.name, err)
		} else if got := p.Share(site); got != tc.want || p.Empty() != (tc.want == 0) {
			t.Errorf("%s: share is %v, want %v; empty: %v", tc.name, got, tc.want, p.Empty())
		}
	}
}

func TestShareOfOneCallee(t *testing.T) {
	get := frame{"m.test/db.Get", "/build/db.go", 10, 14}
	stacks := [][]frame{
		{get},
		{{"runtime.convT64", "/go/runtime/iface.go", 1, 2}, get},
		{{"strconv.Itoa", "/go/strconv/itoa.go", 1, 2}, get},
		{{"m.test/log.(*Logger).Debug", "/build/log.go", 1, 2}, get},
	}
	for _, tc := range []struct {
		kind, callee string
		want         float64
	}{
		{"cpu", "", 1}, {"cpu", "Itoa", 0.25}, {"cpu", "Debug", 0.25}, {"cpu", "toa", 0},
		{"cpu", settings.Allocator, 0.25}, {"alloc_objects", settings.Allocator, 0.5},
	} {
		p, err := hot.Read(write(t, tc.kind, stacks...))
		if err != nil {
			t.Fatal(err)
		}
		site := settings.Site{Package: "m.test/db", File: "db.go", Decl: "Get", DeclLine: 10, From: 14, To: 14, Callee: tc.callee}
		if got := p.Share(site); got != tc.want {
			t.Errorf("%s, %q: share is %v, want %v", tc.kind, tc.callee, got, tc.want)
		}
	}
}
