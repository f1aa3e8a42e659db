//go:build slow

package tune_test

import (
	"strings"
	"testing"
)

func TestDiffWritesNothing(t *testing.T) {
	enter(t, "evens")
	before := read(t, "main.go")
	stdout, stderr := lazyvetProfile(t, "2000", 0, "-diff", "run", "main.go")
	if !strings.HasPrefix(stdout, "--- main.go") || read(t, "main.go") != before {
		t.Errorf("want only a patch, and the file as it was; got:\n%s", stdout)
	}
	expect(t, stdout, "+\ttail lazy.Thunk[*list]")
	expect(t, stderr, "would make 2 changes")
}

func TestTestsAsWorkload(t *testing.T) {
	enter(t, "library")
	_, stderr := lazyvetProfile(t, "", 0, "-fix", "test", "./...")
	expect(t, stderr, "left: delay text.Render(", "-api", "no file was changed")
	_, stderr = lazyvetProfile(t, "", 0, "-fix", "-api", "test", "./...")
	expect(t, stderr, "kept: delay text.Render(")
	expect(t, read(t, "page/page.go"), "Body lazy.Thunk[string]")
	expect(t, read(t, "page/page_test.go"), "Body.Force()")
}

func TestThunksThatDoNotPay(t *testing.T) {
	enter(t, "thunks")
	_, stderr := lazyvetProfile(t, "", 0, "-fix", "run", ".")
	expect(t, stderr, "made 1 change")
	expect(t, read(t, "main.go"), "double  int", "counted lazy.Thunk[int]", "ratio   lazy.Thunk[int]")
}

func TestChangedOutput(t *testing.T) {
	enter(t, "introspect")
	before := read(t, "main.go")
	_, stderr := lazyvetProfile(t, "", 0, "-fix", "run", ".")
	expect(t, stderr, "output changed", "no file was changed")
	if read(t, "main.go") != before {
		t.Error("the file has changed")
	}
}

func TestSeveralResultsAndAPI(t *testing.T) {
	enter(t, "results")
	_, stderr := lazyvetProfile(t, "", 0, "-fix", "run", ".")
	expect(t, stderr, "kept: delay layout(i)", "left: delay history(i)", "NewUser is API that other modules can import; -api allows")
	expect(t, read(t, "main.go"), "text  lazy.Thunk[string]", "width lazy.Thunk[int]")
}
