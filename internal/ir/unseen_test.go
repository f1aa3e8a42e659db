package ir

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/limits"
)

func TestUnseenFileReferences(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"own.go", "package p // remark\nvar low = Up(\"quoted\")", "low Up"},
		{"other.go", "package p_test\nvar low = Up()", "Up"},
		{"code.s", "TEXT ·low(SB) // remark", "TEXT low SB remark"},
	} {
		got := slices.Collect(UnseenFile{test.name, []byte(test.text)}.References("p"))
		if !slices.Equal(got, strings.Fields(test.want)) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestUnseenCountsEveryWord(t *testing.T) {
	for _, test := range []struct {
		about, name, text string
		want              bool
	}{
		{"code", "a.go", "package p; var _ = wanted", true},
		{"a comment", "a.go", "package p // wanted", true},
		{"part of a word", "a.go", "package p; var wanted_too int", false},
		{"assembly", "a.s", "TEXT ·wanted(SB)", true},
		{"another language", "a.c", "int wanted;", false},
		{"too much to read", "a.go", strings.Repeat(" ", limits.UnseenFileBytes+1), true},
	} {
		path := filepath.Join(t.TempDir(), test.name)
		if err := os.WriteFile(path, []byte(test.text), 0o666); err != nil {
			t.Fatal(err)
		}
		p := &Package{unseen: unseenFiles{paths: []string{path}}}
		if got := p.Unseen("wanted"); got != test.want {
			t.Errorf("%s: got %t, want %t", test.about, got, test.want)
		}
	}
}
