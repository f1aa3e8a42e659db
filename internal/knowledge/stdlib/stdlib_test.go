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

// cautious are the marks that never allow a fix, and so may be given to functions that do not exist yet.
const cautious = Synchronizes | Fills | Digests | Communicates

// A misspelled name would leave its function unknown in silence, and speak for one that a later Go might add.
func TestNamesExist(t *testing.T) {
	scopes := loadScopes(t)
	for name := range table().funcs {
		path, member, _ := strings.Cut(name, ".")
		if fn, ok := declared(scopes[path], member).(*types.Func); !ok || Name(fn) != name {
			t.Errorf("there is no function %s", name)
		}
	}
	for name, marks := range table().marks {
		path, member, _ := strings.Cut(name, ".")
		if path == "std" || member == "*" {
			if marks&^cautious != 0 {
				t.Errorf("%s vouches for functions that a later Go may add", name)
			}
		} else if declared(scopes[path], strings.TrimPrefix(member, "*")) == nil {
			t.Errorf("there is no %s", name)
		}
	}
}

func TestTraitsFitSignatures(t *testing.T) {
	scopes := loadScopes(t)
	for name, f := range table().funcs {
		path, member, _ := strings.Cut(name, ".")
		fn, ok := declared(scopes[path], member).(*types.Func)
		if !ok {
			continue
		}
		count := fn.Signature().Params().Len()
		if fn.Signature().Recv() != nil {
			count++
		}
		params := slices.Clone(f.Writes)
		for _, invoke := range slices.Concat(f.Invokes, f.Tries) {
			params = append(params, invoke.Param)
		}
		if len(params) > 0 && slices.Max(params) >= count {
			t.Errorf("%s has no parameter %d", name, slices.Max(params))
		}
		for _, v := range f.Reads {
			if _, ok := declared(scopes[v.Path], v.Name).(*types.Var); !ok {
				t.Errorf("%s reads %v, which is no variable", name, v)
			}
		}
		if f.Setting != "" {
			owner, _, _ := strings.Cut(member, ".")
			if _, ok := declared(scopes[path], owner+"."+f.Setting).(*types.Var); !ok {
				t.Errorf("the receiver of %s has no field %s", name, f.Setting)
			}
		}
	}
}

func TestDotsMarkOnlyListedFunctions(t *testing.T) {
	r, err := parseTable("p q\nlight: F\np\nalso clips: ...\nlight: G\n")
	if want := map[string]Mark{"p.F": Clips}; err != nil || !maps.Equal(r.marks, want) {
		t.Errorf("got %v, %v, want %v", r, err, want)
	}
}

// loadScopes returns the scopes of the packages that the table names, by path.
func loadScopes(t *testing.T) map[string]*types.Scope {
	t.Helper()
	paths := slices.Collect(maps.Keys(table().byPackage))
	for name := range table().marks {
		path, _, _ := strings.Cut(name, ".")
		paths = append(paths, path)
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "std" || path == "builtin" })
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal(err)
	}
	scopes := map[string]*types.Scope{"builtin": types.Universe}
	for _, pkg := range pkgs {
		scopes[pkg.PkgPath] = pkg.Types.Scope()
	}
	return scopes
}

// declared returns the object named "F" or "T.M" in a scope, or nil.
func declared(scope *types.Scope, member string) types.Object {
	first, second, isMember := strings.Cut(member, ".")
	obj := scope.Lookup(first)
	if obj != nil && isMember {
		obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, obj.Pkg(), second)
	}
	return obj
}

func BenchmarkParseTable(b *testing.B) {
	for b.Loop() {
		if _, err := parseTable(stdText); err != nil {
			b.Fatal(err)
		}
	}
}
