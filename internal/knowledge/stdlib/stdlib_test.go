package stdlib

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestIsStd(t *testing.T) {
	for path, want := range map[string]bool{
		"fmt": true, "net/http": true, "net/http/internal": true, "crypto/internal/fips140": true,
		"internal/abi": true, "vendor/golang.org/x/net/idna": true, "go/internal/gcimporter": true,
		"app": false, "app/internal/store": false, "cmd/go": false, "log/mine": false,
		"net/internals": false, "example.com/fmt": false,
	} {
		if got := IsStd(path); got != want {
			t.Errorf("IsStd(%q) = %t, want %t", path, got, want)
		}
	}
}

func TestWildcardYieldsToName(t *testing.T) {
	if f := LookupName("time.Time.Year"); f == nil || f.Work != Light {
		t.Errorf("Time.Year = %+v, want light work", f)
	}
	if f := LookupName("time.Time.UnmarshalJSON"); f == nil || !slices.Equal(f.Writes, []int{0}) {
		t.Errorf("Time.UnmarshalJSON = %+v, want a write to the receiver", f)
	}
	if f := LookupName("time.Timer.Stop"); f != nil {
		t.Errorf("Timer.Stop = %+v, want nothing", f)
	}
}

// A misspelled row would leave its function unknown in silence.
func TestRowsNameRealFunctions(t *testing.T) {
	rows := map[*Func]map[string]bool{} // a row of several packages needs each name in one of them
	paths := map[string]bool{}
	for name := range table().funcs {
		path, _, _ := strings.Cut(name, ".")
		paths[path] = true
	}
	delete(paths, "builtin")
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Collect(maps.Keys(paths))...)
	if err != nil {
		t.Fatal(err)
	}
	scopes := map[string]*types.Scope{"builtin": types.Universe}
	for _, pkg := range pkgs {
		scopes[pkg.PkgPath] = pkg.Types.Scope()
	}
	for name, f := range table().funcs {
		path, member, _ := strings.Cut(name, ".")
		if rows[f] == nil {
			rows[f] = map[string]bool{}
		}
		rows[f][member] = rows[f][member] || declares(scopes[path], member)
	}
	for _, members := range rows {
		for member, found := range members {
			if !found {
				t.Errorf("no package of its row declares %s", member)
			}
		}
	}
}

func declares(scope *types.Scope, member string) bool {
	first, method, isMethod := strings.Cut(member, ".")
	obj := scope.Lookup(first)
	if obj == nil || !isMethod || method == "*" {
		return obj != nil || first == "*"
	}
	found, _, _ := types.LookupFieldOrMethod(obj.Type(), true, obj.Pkg(), method)
	return found != nil
}

// A misspelled mark would be lost in silence too.
func TestMarksNameRealThings(t *testing.T) {
	var paths []string
	for name := range table().marks {
		if path, _, _ := strings.Cut(name, "."); path != "std" && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal(err)
	}
	for _, pkg := range pkgs {
		for name := range table().marks {
			member, ok := strings.CutPrefix(name, pkg.PkgPath+".")
			if ok && member != "*" && !declares(pkg.Types.Scope(), strings.TrimPrefix(member, "*")) {
				t.Errorf("there is no %s", name)
			}
		}
	}
}
