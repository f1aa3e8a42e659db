package overlay

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/workload"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestToolchainInTheModuleCache(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs symbolic links, and XDG_CACHE_HOME")
	}
	out, err := exec.Command("go", "env", "GOROOT", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	root, cache, _ := strings.Cut(strings.TrimSpace(string(out)), "\n")
	t.Setenv("GOMODCACHE", filepath.Dir(root))
	t.Setenv("GOCACHE", cache)
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	w := &workload.Workload{Dir: testmod.New(t, "-- go.mod --\nmodule m\n")}
	tools, err := FindToolchain(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	build, err := tools.Write(t.TempDir(), map[string][]byte{tools.StdFile("added", "a.go"): []byte("package added")})
	if err != nil {
		t.Fatal(err)
	}
	if out, err := w.Go(t.Context(), build, "build", "added").CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}
