package edit_test

import (
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

func TestCamelCase(t *testing.T) {
	for want, words := range map[string][]string{
		"urlPath": {"URL", "path"}, "httpServer": {"HTTPServer"}, "sharedURL": {"shared", "URL"}, "maxSize": {"", "MaxSize"},
	} {
		if got := edit.CamelCase(words...); got != want {
			t.Errorf("CamelCase(%q) = %s, want %s", words, got, want)
		}
	}
}

func TestWithoutProse(t *testing.T) {
	for code, want := range map[string]string{
		"// Slow.\r\nx := f()":       "x := f()",
		"x := f() //nolint:errcheck": "x := f() //nolint:errcheck",
		"x := `// text`":             "x := `// text`",
		"return/* it */x":            "return x",
		"f() /* two\nlines */ g()":   "f()\n g()",
	} {
		if got := edit.WithoutProse(code); got != want {
			t.Errorf("WithoutProse(%q) = %q, want %q", code, got, want)
		}
	}
}
