package baseline_test

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/baseline"
)

// sample was written by the first release. Every later one must read it.
const sample = "testdata/v1.json"

func finding(file string, line int, decl, check, code string) output.Finding {
	pos := token.Position{Filename: filepath.Join("testdata", file), Line: line}
	return output.Finding{Step: output.Step{Pos: pos, Message: file}, Decl: decl, Check: check, Code: code}
}

func known() []output.Finding {
	return []output.Finding{
		finding("store/disk/db.go", 10, "DB.Get", "eagerarg", "dump(db.rows)"),
		finding("store/disk/db.go", 20, "DB.Get", "eagerarg", "dump(db.rows)"),
		finding("main.go", 3, "table", "missingdelay", "build("+strings.Repeat("é", 100)+")"),
	}
}

func TestEncode(t *testing.T) {
	want, err := os.ReadFile(sample)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := baseline.Encode(filepath.Dir(sample), known()); err != nil || string(got) != string(want) {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestFilter(t *testing.T) {
	b, err := baseline.Read(sample)
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct {
		name     string
		findings []output.Finding
		fresh    int
	}{
		{"unchanged", known(), 0},
		{"moved", []output.Finding{finding("store/disk/get.go", 99, "DB.Get", "eagerarg", "dump(db.rows)")}, 0},
		{"one more of the same", append(known(), known()[0]), 1},
		{"other package", []output.Finding{finding("store/db.go", 10, "DB.Get", "eagerarg", "dump(db.rows)")}, 1},
		{"other function", []output.Finding{finding("store/disk/db.go", 10, "DB.Put", "eagerarg", "dump(db.rows)")}, 1},
		{"other check", []output.Finding{finding("store/disk/db.go", 10, "DB.Get", "eagerlocal", "dump(db.rows)")}, 1},
		{"other code", []output.Finding{finding("store/disk/db.go", 10, "DB.Get", "eagerarg", "dump(db.keys)")}, 1},
	} {
		if got := b.Filter(tc.findings); len(got) != tc.fresh {
			t.Errorf("%s: %d findings are new, want %d", tc.name, len(got), tc.fresh)
		}
	}
}

func TestByteOrderMark(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.json")
	if err := os.WriteFile(path, []byte("\ufeff{\"lazyvet_baseline\": 1}\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := baseline.Read(path); err != nil {
		t.Error(err)
	}
}

func TestBadFiles(t *testing.T) {
	for content, want := range map[string]string{
		``:                              "not a lazyvet baseline",
		`{"version": 1}`:                "not a lazyvet baseline",
		`{"lazyvet_baseline": 1, "find`: "not a lazyvet baseline",
		`{"lazyvet_baseline": 2, "findings": {}}`: "version 2",
	} {
		path := filepath.Join(t.TempDir(), "baseline.json")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := baseline.Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}
