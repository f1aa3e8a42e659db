package instrument

import (
	"go/token"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/load"
)

const example = `package p

type list struct {
	val  int
	next *list
}

func grow(l *list, n int) {
	l.next = span(n + 1)
}

func span(n int) *list { return &list{val: n} }
`

// The worked example must be what the package writes.
func TestExampleInDoc(t *testing.T) {
	p := &load.Package{Path: "p", Files: []string{"p.go"}, Arch: "amd64"}
	pkg, err := p.Check(token.NewFileSet(), load.Sources{"p.go": []byte(example)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	file := &File{Name: "p.go", Text: []byte(example), Fset: pkg.Fset, Syntax: pkg.Syntax[0], Pkg: pkg.Types, Info: pkg.Info}
	output := string(NewProgram([]*File{file}).Instrument().Files["p.go"])
	doc, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	_, shown, _ := strings.Cut(string(doc), "// becomes\n")
	shown, _, _ = strings.Cut(shown, "//\n// Not shown")
	unshown := regexp.MustCompile(`/\*line .*?\*/|; _(, _)? = .*| // .*|(?m)^//`)
	words := func(code string) string { return strings.Join(strings.Fields(unshown.ReplaceAllString(code, "")), " ") }
	if shown == "" || !strings.Contains(words(output), words(shown)) {
		t.Errorf("doc.go shows:\n%s\nbut the output is:\n%s", shown, unshown.ReplaceAllString(output, ""))
	}
}
