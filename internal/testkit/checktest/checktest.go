// Package checktest runs an analyzer on its packages under testdata/src.
package checktest

import (
	"bytes"
	"cmp"
	"flag"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/packages"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// Dir returns the module of test packages.
func Dir(t *testing.T) string {
	t.Helper()
	goMod, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(filepath.Dir(strings.TrimSpace(string(goMod))), "testdata", "src")
}

// Run tests an analyzer on the packages in the folder of one of its checks. Findings
// must match the "want" comments, and the fixed files their golden files, which must compile.
func Run(t *testing.T, a *analysis.Analyzer, check string) {
	dir, patterns := Dir(t), []string{"./" + check + "/..."}
	if *update {
		writeGolden(t, analysistest.Run(t, dir, a, patterns...))
	} else {
		analysistest.RunWithSuggestedFixes(t, dir, a, patterns...)
	}
	checkGoldenCompiles(t, dir, patterns)
}

func checkGoldenCompiles(t *testing.T, dir string, patterns []string) {
	config := &packages.Config{Dir: dir, Mode: packages.NeedFiles, Tests: true, Overlay: map[string][]byte{}}
	pkgs, err := packages.Load(config, patterns...)
	if err != nil {
		t.Fatal(err)
	}
	for _, pkg := range pkgs {
		for _, file := range slices.Concat(pkg.GoFiles, pkg.IgnoredFiles) {
			if golden, err := os.ReadFile(file + ".golden"); err == nil {
				config.Overlay[file] = golden
			}
		}
	}
	config.Mode = packages.LoadSyntax
	if pkgs, err = packages.Load(config, patterns...); err != nil {
		t.Fatal(err)
	}
	if packages.PrintErrors(pkgs) > 0 {
		t.Error("the golden files do not compile")
	}
}

type edit struct {
	from, to int
	text     string
}

func writeGolden(t *testing.T, results []*analysistest.Result) {
	edits := map[string][]edit{}
	for _, result := range results {
		fset := result.Action.Package.Fset
		for _, d := range result.Action.Diagnostics {
			for _, fix := range d.SuggestedFixes {
				for _, e := range fix.TextEdits {
					file := fset.File(e.Pos)
					edits[file.Name()] = append(edits[file.Name()], edit{file.Offset(e.Pos), file.Offset(e.End), string(e.NewText)})
				}
			}
		}
	}
	for name, list := range edits {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		slices.SortFunc(list, func(a, b edit) int { return cmp.Or(b.from-a.from, b.to-a.to, strings.Compare(b.text, a.text)) })
		for _, e := range slices.Compact(list) {
			text = bytes.Join([][]byte{text[:e.from], []byte(e.text), text[e.to:]}, nil)
		}
		if text, err = format.Source(text); err == nil {
			err = os.WriteFile(name+".golden", text, 0o666)
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
}
