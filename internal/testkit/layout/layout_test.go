package layout

import (
	"go/constant"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/lazyvet/lazyvet/internal/settings"
)

const module = "github.com/lazyvet/lazyvet/"

// layers lists the pipeline. A package may import those of its own layer, and of earlier ones.
var layers = []string{
	"lazy",
	"internal/limits",
	"internal/knowledge",
	"internal/settings",
	"internal/ir",
	"internal/summary",
	"internal/finding",
	"internal/worth",
	"internal/refactor",
	"passes",
	"internal/output",
	"internal/driver",
	"internal/fix",
	"internal/profile",
	"internal/cli",
	"cmd",
	"internal/testkit",
	"examples",
}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return strings.HasPrefix(path+"/", module+layer+"/") })
}

var source = sync.OnceValues(func() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{Mode: packages.LoadSyntax}, module+"...")
})

func load(t *testing.T) []*packages.Package {
	t.Helper()
	pkgs, err := source()
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatalf("loading the source: %v", err)
	}
	return pkgs
}

func TestImportsGoOneWay(t *testing.T) {
	for _, pkg := range load(t) {
		own := layerOf(pkg.PkgPath)
		if own < 0 {
			t.Errorf("%s is in no layer", pkg.PkgPath)
		}
		for path := range pkg.Imports {
			if layerOf(path) > own {
				t.Errorf("%s imports %s, which comes later in the pipeline", pkg.PkgPath, path)
			}
		}
	}
}

func TestNoCheckImportsAnother(t *testing.T) {
	checkOf := func(path string) string {
		rest, _ := strings.CutPrefix(path, module+"passes/internal/")
		name, _, _ := strings.Cut(rest, "/")
		c, _ := settings.LookupCheck(name) // the zero Check for any other package
		return c.Name
	}
	for _, pkg := range load(t) {
		for path := range pkg.Imports {
			if own, other := checkOf(pkg.PkgPath), checkOf(path); own != "" && other != "" && own != other {
				t.Errorf("%s imports %s", own, other)
			}
		}
	}
}

func TestPublicPackages(t *testing.T) {
	var public []string
	for _, pkg := range load(t) {
		path := strings.TrimPrefix(pkg.PkgPath, module)
		if pkg.Name != "main" && !strings.Contains(path, "internal/") && !strings.HasPrefix(path, "examples/") {
			public = append(public, path)
		}
	}
	if slices.Sort(public); !slices.Equal(public, []string{"lazy", "lazy/stream", "passes/lazyflow", "passes/thunkuse"}) {
		t.Errorf("the public packages are %v", public)
	}
}

func TestOneFileReadsTheCommentsOfSSA(t *testing.T) {
	readers := map[string]bool{}
	for _, pkg := range load(t) {
		for id, obj := range pkg.TypesInfo.Uses {
			if id.Name == "Comment" && obj.Pkg().Path() == "golang.org/x/tools/go/ssa" {
				readers[pkg.Name+"/"+filepath.Base(pkg.Fset.File(id.Pos()).Name())] = true
			}
		}
	}
	if got := slices.Sorted(maps.Keys(readers)); !slices.Equal(got, []string{"ir/comments.go"}) {
		t.Errorf("the comments of SSA are read in %v", got)
	}
}

// Users and counts tell rules apart by name alone.
func TestEachRuleIsDeclaredOnce(t *testing.T) {
	declared, wellFormed := map[string]string{}, regexp.MustCompile(`^[a-z]+(-[a-z]+)*$`)
	for _, pkg := range load(t) {
		for _, obj := range pkg.TypesInfo.Defs {
			rule, ok := obj.(*types.Const)
			if !ok || rule.Type().String() != module+"internal/finding.Rule" {
				continue
			}
			name := constant.StringVal(rule.Val())
			if other := declared[name]; other != "" || !wellFormed.MatchString(name) {
				t.Errorf("the rule %q of %s is ill-formed, or declared in %s too", name, pkg.PkgPath, other)
			}
			declared[name] = pkg.PkgPath
		}
	}
	if declared["not-costly"] == "" {
		t.Error("the rules were not found")
	}
}
