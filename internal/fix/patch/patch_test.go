package patch

import (
	"path/filepath"
	"strings"
	"testing"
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
	dir := t.TempDir()
	var out strings.Builder
	file := File{filepath.Join(dir, "my pkg", "a.go"), []byte("a\nb\n"), []byte("a\nc\n")}
	if err := Diff(&out, dir, []File{file}); err != nil {
		t.Fatal(err)
	}
	want := "--- my pkg/a.go\t(old)\n+++ my pkg/a.go\t(new)\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n"
	if out.String() != want {
		t.Errorf("got:\n%s\nwant:\n%s", &out, want)
	}
}

func TestOldLine(t *testing.T) {
	old, edited := []byte("a\nb\nc\nd\ne\n"), []byte("x\na\nB\nB\nB\nc\ne\n")
	for i, want := range []int{1, 1, 2, 2, 2, 3, 5} {
		if got := OldLine(old, edited, i+1); got != want {
			t.Errorf("line %d was line %d, want %d", i+1, got, want)
		}
	}
}
