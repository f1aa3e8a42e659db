package suite_test

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

var (
	example    = regexp.MustCompile("(?s)## (Example|Fix)\n.*?```go\n(.*?)```")
	notCode    = regexp.MustCompile(`"[^"]*"|//.*`)
	importable = []string{"bytes", "cmp", "context", "errors", "fmt", "io", "log/slog", "maps", "regexp", "slices", "strconv", "strings", "sync", "time", thunkapi.LazyPath}
)

// The bad example of each page must compile and have a finding of its check,
// and the good one must compile and have none.
func TestPages(t *testing.T) {
	archive := "-- go.mod --\nmodule pages\n\ngo 1.26.0\n"
	for _, c := range settings.Checks {
		page, err := checks.Page(c.Name)
		examples := example.FindAllStringSubmatch(page, -1)
		if err != nil || len(examples) != 2 {
			t.Errorf("the page of %s has %d examples: %v", c.Name, len(examples), err)
		}
		for _, e := range examples {
			archive += fmt.Sprintf("-- %s/%s/example.go --\npackage example\n%s\n%s", c.Name, e[1], imports(e[2]), e[2])
		}
	}
	found := checksByPackage(t, archive)
	for _, c := range settings.Checks {
		if bad := found["pages/"+c.Name+"/Example"]; !slices.Contains(bad, c.Name) {
			t.Errorf("the bad example of %s has the findings %v", c.Name, bad)
		}
		for _, name := range found["pages/"+c.Name+"/Fix"] {
			if other, _ := settings.LookupCheck(name); other.Default || other == c {
				t.Errorf("the good example of %s has a finding of %s", c.Name, name)
			}
		}
	}
}

func imports(code string) (text string) {
	code = notCode.ReplaceAllString(code, "")
	for _, pkg := range importable {
		if regexp.MustCompile(`\b` + path.Base(pkg) + `\.[A-Z]`).MatchString(code) {
			text += fmt.Sprintf("import %q\n", pkg)
		}
	}
	return text
}

func checksByPackage(t *testing.T, archive string) map[string][]string {
	dir := testmod.New(t, archive)
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	testmod.RequireLazy(t, dir, root)
	all := settings.Default()
	if err := all.SetChecks("all"); err != nil {
		t.Fatal(err)
	}
	graph, err := load.List(t.Context(), load.Config{Dir: dir, Patterns: []string{"./..."}})
	if err != nil {
		t.Fatal(err)
	}
	report, err := checks.Driver(all, cache.Off).Run(t.Context(), graph.Roots)
	if err != nil {
		t.Fatal(err)
	}
	found := map[string][]string{}
	for _, f := range report.Findings {
		found[f.Package] = append(found[f.Package], f.Check)
	}
	return found
}

func TestExplainUnknownCheck(t *testing.T) {
	if _, err := checks.Page("../check"); err == nil || !strings.Contains(err.Error(), "want one of missingdelay") {
		t.Errorf("got %v, want an error that lists the checks", err)
	}
}

func TestPagesHaveTheSameParts(t *testing.T) {
	heading := regexp.MustCompile(`(?m)^## (.*)`)
	for _, c := range settings.Checks {
		page, _ := checks.Page(c.Name)
		if got := heading.FindAllString(page, -1); !slices.Equal(got, []string{"## Example", "## Fix", "## When it is silent"}) {
			t.Errorf("the page of %s has the parts %q", c.Name, got)
		}
	}
}

func TestPagesFitATerminal(t *testing.T) {
	for _, c := range settings.Checks {
		page, _ := checks.Page(c.Name)
		for line := range strings.SplitSeq(output.PlainPage(page, 80), "\n") {
			if len(line) > 80 || strings.ContainsAny(line, "`\t") || strings.HasPrefix(line, "|") {
				t.Errorf("%s: %q is too wide, or is Markdown", c.Name, line)
			}
		}
	}
}
