package main

import (
	"strings"
	"testing"
)

const heated = `-- go.mod --
module m.test/m

go 1.26
-- m.go --
package m

import (
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
)

func Anytime(n int) { slog.Debug(fmt.Sprint("anytime", n)) }

func Serve(w http.ResponseWriter, r *http.Request) { slog.Debug(fmt.Sprint("serve", r.Method)) }

func Start(n int) { slog.Debug(fmt.Sprint("start", n)) }

func Convert(n int) { slog.Debug(strconv.FormatInt(int64(n)<<20, 2)) }

func Box(s string) { slog.Debug("box", "s", s) }

func Idle(n int) { slog.Debug("idle", "n", n) }
-- load/main.go --
package main

import (
	"os"
	"runtime"
	"runtime/pprof"

	"m.test/m"
)

func main() {
	runtime.MemProfileRate = 1
	for n := 1000; n < 3000; n++ {
		m.Start(n)
		m.Convert(n)
		if len(os.Args) > 1 {
			m.Box(os.Args[1])
		}
	}
	runtime.GC()
	f, _ := os.Create("mem.pprof")
	pprof.Lookup("allocs").WriteTo(f, 0)
}
`

func TestHottestComesFirst(t *testing.T) {
	s := newShell(t, heated)
	out := s.run(3, "lazyvet .").prints("for each request").prints("a call").stdout
	if !strings.HasPrefix(out, "m.go:12:") || strings.Count(out, "eagerarg:") != 2 {
		t.Errorf("want Serve, and then Anytime:\n%s", out)
	}
	s.run(0, "lazyvet why m.go:14").prints("it runs at set-up or teardown, as Start is named for that")
}

func TestProfileReplacesTheEstimate(t *testing.T) {
	s := newShell(t, heated)
	s.run(0, "go run ./load")
	out := s.run(3, "lazyvet -hot mem.pprof -hot-min 1 .").prints("m.go:14:").prints("m.go:16:").prints("allocations: ").stdout
	if strings.Count(out, "eagerarg:") != 2 {
		t.Errorf("want only Start and Convert:\n%s", out)
	}
	s.run(0, "go run ./load box") // the same name, so only the content tells the cache
	out = s.run(0, "lazyvet -hot mem.pprof -json .").prints("passing s allocates").prints("alloc_share").stdout
	if strings.Contains(out, "m.go:20:") || strings.Contains(out, "cpu_share") {
		t.Errorf("want no finding in Idle, and no share of CPU time:\n%s", out)
	}
	s.run(0, "lazyvet why -hot mem.pprof m.go:20").prints("[not-measured]")
}
