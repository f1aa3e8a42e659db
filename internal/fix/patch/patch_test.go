package patch

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"math/rand/v2"

	"github.com/aymanbagabas/go-udiff"
)

func TestLike(t *testing.T) {
	for _, tt := range []struct{ name, original, plain, want string }{
		{"LF", "a\nb\n", "a\nx\nb\n", "a\nx\nb\n"},
		{"CRLF", "a\r\nb\r\n", "x\na\ny\n", "x\r\na\r\ny\r\n"},
		{"mark", "\uFEFFa\r\nb\r\n", "b\n", "\uFEFFb\r\n"},
		{"mixed", "a\r\nb\nc\r\nd\r\n", "a\nb\nx\nd\n", "a\r\nb\nx\r\nd\r\n"},
		{"no final newline", "a\r\nb", "a\nb\n", "a\r\nb\r\n"},
		{"unchanged", "\uFEFFa\nb\r\nc", "a\nb\nc", "\uFEFFa\nb\r\nc"},
	} {
		got := Like([]byte(tt.original), []byte(tt.plain))
		if string(got) != tt.want {
			t.Errorf("%s: got %q, want %q", tt.name, got, tt.want)
		}
		if back := Plain(got); string(back) != tt.plain {
			t.Errorf("%s: Plain gives %q, want %q", tt.name, back, tt.plain)
		}
	}
}

func TestDiff(t *testing.T) {
	dir := RealPath(t.TempDir())
	var out strings.Builder
	file := File{Path: filepath.Join(dir, "my pkg", "a.go"), Old: []byte("a\nb\n"), New: []byte("a\nc\n")}
	if err := Diff(&out, &out, dir, []File{file}); err != nil {
		t.Fatal(err)
	}
	want := "--- my pkg/a.go\t(old)\n+++ my pkg/a.go\t(new)\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n"
	if out.String() != want {
		t.Errorf("got:\n%s\nwant:\n%s", &out, want)
	}
}

func TestDiffTakesPathsThatPatchDoes(t *testing.T) {
	root := RealPath(t.TempDir())
	file, link := filepath.Join(root, "x", "a.go"), filepath.Join(root, "link.go")
	if err := errors.Join(os.Mkdir(filepath.Dir(file), 0o777), os.WriteFile(file, nil, 0o666), os.Symlink(file, link)); err != nil {
		t.Skip(err)
	}
	var out, notices strings.Builder
	old, edited := []byte("a\n"), []byte("b\n")
	files := []File{{Path: link, Old: old, New: edited}, {Path: file, Old: old, New: edited}}
	if err := Diff(&out, &notices, filepath.Join(root, "y", "z"), files); err != nil {
		t.Fatal(err)
	}
	if want := "--- x/a.go\t(old)\n+++ x/a.go\t(new)\n@@ -1 +1 @@\n-a\n+b\n"; out.String() != want {
		t.Errorf("got:\n%s\nwant:\n%s", &out, want)
	}
	if !strings.Contains(notices.String(), root+";") {
		t.Errorf("the notice does not name %s: %q", root, &notices)
	}
}

func TestOldLine(t *testing.T) {
	for _, tt := range []struct {
		name, old, new string // with commas between the lines
		want           []int
	}{
		{"edited", "a,b,c,d,e,", "x,a,B,B,B,c,e,", []int{1, 1, 2, 2, 2, 3, 5}},
		{"indented", "a,b,c,d,", "a,if {, b, c,},d,", []int{1, 2, 2, 3, 4, 4}},
		{"moved", "a,b,c,d,", "b,c,a,d,", []int{2, 3, 1, 4}},
	} {
		origins := Trace([]byte(strings.ReplaceAll(tt.old, ",", "\n")), []byte(strings.ReplaceAll(tt.new, ",", "\n")))
		for i, want := range tt.want {
			if got := origins.OldLine(i + 1); got != want {
				t.Errorf("%s: line %d was line %d, want %d", tt.name, i+1, got, want)
			}
		}
	}
}

func TestManyChangesInOneFile(t *testing.T) {
	const functions, length = 1000, 8
	var old, edited []byte
	for i := range functions {
		old = fmt.Appendf(old, "func f%d() {\n\tx := g()\n\tif c {\n\t\treturn\n\t}\n\tuse(x)\n}\n\n", i)
		edited = fmt.Appendf(edited, "func f%d() {\n\tif c {\n\t\treturn\n\t}\n\tx := g()\n\tuse(x)\n}\n\n", i)
	}
	var out strings.Builder
	if err := Diff(&out, io.Discard, ".", []File{{Path: "a.go", Old: old, New: edited}}); err != nil {
		t.Fatal(err)
	}
	if removed, added := strings.Count(out.String(), "\n-"), strings.Count(out.String(), "\n+\t"); removed != functions || added != functions {
		t.Errorf("the diff removes %d lines and adds %d, want %d of each", removed, added, functions)
	}
	origins := Trace(old, edited)
	for i := range functions * length {
		if got, want := origins.OldLine(i+1), i-i%length+[length]int{1, 3, 4, 5, 2, 6, 7, 8}[i%length]; got != want {
			t.Fatalf("line %d was line %d, want %d", i+1, got, want)
		}
	}
	mixed := bytes.ReplaceAll(old, []byte("use(x)\n"), []byte("use(x)\r\n"))
	if kept := bytes.Count(Like(mixed, edited), []byte("use(x)\r\n")); kept != functions {
		t.Errorf("%d lines kept their endings, want %d", kept, functions)
	}
}

func TestEditsAreRightAndFewest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func() []byte {
		var text []byte
		letters := 1 + random.IntN(6)
		for range random.IntN(30) {
			text = append(text, 'a'+byte(random.IntN(letters)), '\n')
		}
		return text[:max(0, len(text)-random.IntN(2))]
	}
	for range 20000 {
		f := File{Old: text(), New: text()}
		if got, err := udiff.ApplyBytes(f.Old, edits(f)); err != nil || !bytes.Equal(got, f.New) {
			t.Fatalf("the edits turn %q into %q, want %q: %v", f.Old, got, f.New, err)
		}
		old, new := splitLines(f.Old), splitLines(f.New)
		kept := len(old)
		for _, c := range compare(old, new) {
			kept -= c.to - c.from
		}
		if want := longestCommon(old, new); kept != want {
			t.Fatalf("from %q to %q, %d lines are kept, want %d", f.Old, f.New, kept, want)
		}
	}
}

// longestCommon is the textbook's way to the length of a longest common subsequence.
func longestCommon(a, b []string) int {
	row := make([]int, len(b)+1)
	for i := range a {
		above := slices.Clone(row)
		for j := range b {
			if row[j+1] = max(row[j], above[j+1]); a[i] == b[j] {
				row[j+1] = above[j] + 1
			}
		}
	}
	return row[len(b)]
}
