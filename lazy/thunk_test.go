package lazy_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"unsafe"
	"weak"

	"github.com/lazyvet/lazyvet/lazy"
)

type thunk = lazy.Thunk[int]

// eachKind runs test for every way to delay a function.
func eachKind(t *testing.T, test func(t *testing.T, delay func(func() int) thunk)) {
	chain := func(f func() int) thunk {
		return lazy.Chain(func() thunk { return lazy.Ready(f()) })
	}
	for name, delay := range map[string]func(func() int) thunk{
		"Delay":          lazy.Delay[int],
		"Chain":          chain,
		"Chain to Delay": func(f func() int) thunk { return lazy.Chain(func() thunk { return lazy.Delay(f) }) },
		"Chain to Chain": func(f func() int) thunk { return lazy.Chain(func() thunk { return chain(f) }) },
	} {
		t.Run(name, func(t *testing.T) { test(t, delay) })
	}
}

func awaitWaiters(n int) {
	for lazy.Waiters() < n {
		runtime.Gosched()
	}
}

func panicOf(f func() int) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

func isCycle(value any) bool {
	err, _ := value.(error)
	return errors.Is(err, lazy.ErrCycle)
}

func TestValuesInHand(t *testing.T) {
	if size := unsafe.Sizeof(lazy.Thunk[[9]string]{}); size != unsafe.Sizeof(uintptr(0)) {
		t.Errorf("a Thunk has %d bytes, want one word", size)
	}
	for want, th := range []thunk{{}, lazy.Ready(1)} {
		if v, ok := th.Peek(); v != want || !ok || th.Force() != want {
			t.Errorf("Peek = %d, %t and Force = %d, want %d", v, ok, th.Force(), want)
		}
	}
	if !math.Signbit(lazy.Ready(math.Copysign(0, -1)).Force()) {
		t.Error("Ready lost the sign of -0")
	}
	if lazy.Ready[any]((*int)(nil)).Force() == nil {
		t.Error("Ready lost the type of a nil pointer in an interface")
	}
}

func TestRunsOnceWhileOthersWait(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		calls, finish := 0, make(chan int)
		th := delay(func() int { calls++; return <-finish })
		if _, ok := th.Peek(); ok || calls != 0 {
			t.Fatal("the thunk has a value before it is forced")
		}
		var forces sync.WaitGroup
		for range 8 {
			forces.Go(func() {
				if v := th.Force(); v != 7 {
					t.Errorf("Force = %d, want 7", v)
				}
			})
		}
		awaitWaiters(7)
		if _, ok := th.Peek(); ok {
			t.Error("the thunk has a value while its body runs")
		}
		finish <- 7
		forces.Wait()
		if v, ok := th.Peek(); v != 7 || !ok || calls != 1 {
			t.Errorf("Peek = %d, %t after %d calls, want 7, true after 1", v, ok, calls)
		}
	})
}

func TestPanicIsRaisedAgain(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		calls, finish := 0, make(chan int)
		th := delay(func() int { calls++; <-finish; panic("boom") })
		check := func() {
			if p := panicOf(th.Force); p != "boom" {
				t.Errorf("panic = %v, want boom", p)
			}
		}
		var forces sync.WaitGroup
		forces.Go(check)
		forces.Go(check)
		awaitWaiters(1)
		close(finish)
		forces.Wait()
		check()
		if _, ok := th.Peek(); ok || calls != 1 {
			t.Errorf("Peek = %t after %d calls, want false after 1", ok, calls)
		}
	})
}

func explode() int { panic("boom") }

func TestFirstPanicKeepsItsTraceback(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		defer func() {
			if p, trace := recover(), debug.Stack(); p != "boom" || !bytes.Contains(trace, []byte(".explode(")) {
				t.Errorf("panic = %v, without the body in its traceback:\n%s", p, trace)
			}
		}()
		delay(explode).Force()
	})
}

func TestPanicThroughDeepNesting(t *testing.T) {
	nested := []thunk{lazy.Delay(explode)}
	for i := range 1000 {
		nested = append(nested, lazy.Delay(func() int { return nested[i].Force() }))
	}
	for i := len(nested) - 1; i >= 0; i-- {
		if p := panicOf(nested[i].Force); p != "boom" {
			t.Fatalf("panic of thunk %d = %v, want boom", i, p)
		}
	}
}

func TestPanicNil(t *testing.T) {
	for _, setting := range []string{"panicnil=0", "panicnil=1"} {
		t.Setenv("GODEBUG", setting)
		th := lazy.Delay(func() int { panic(nil) })
		if first, second := panicOf(th.Force), panicOf(th.Force); first == nil || second == nil {
			t.Errorf("%s: a force returned", setting)
		}
	}
}

func TestGoexitLeavesNobodyWaiting(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		started := make(chan int)
		th := delay(func() int { close(started); awaitWaiters(1); runtime.Goexit(); return 0 })
		go func() { t.Errorf("the first force ended with %v, want Goexit", panicOf(th.Force)) }()
		<-started
		for range 2 {
			if p := panicOf(th.Force); !strings.Contains(fmt.Sprint(p), "Goexit") {
				t.Errorf("panic = %v, want one that names Goexit", p)
			}
		}
	})
}

func TestSharedWithSynctestBubble(t *testing.T) {
	started := make(chan int)
	th := lazy.Delay(func() int { close(started); awaitWaiters(1); return 7 })
	go th.Force()
	<-started
	synctest.Test(t, func(t *testing.T) {
		if v := th.Force(); v != 7 {
			t.Errorf("Force = %d, want 7", v)
		}
	})
}

func TestCycle(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		for goroutines := 1; goroutines <= 4; goroutines++ {
			ring := make([]thunk, goroutines)
			var started sync.WaitGroup
			started.Add(goroutines)
			for i := range ring {
				ring[i] = delay(func() int { started.Done(); started.Wait(); return ring[(i+1)%len(ring)].Force() })
			}
			var forces sync.WaitGroup
			for _, th := range ring {
				forces.Go(func() {
					if p := panicOf(th.Force); !isCycle(p) {
						t.Errorf("ring of %d: panic = %v, want ErrCycle", goroutines, p)
					}
				})
			}
			forces.Wait()
		}
	})
}

func TestBodyMayRecoverFromCycle(t *testing.T) {
	var th thunk
	th = lazy.Delay(func() int {
		if isCycle(panicOf(th.Force)) {
			return 1
		}
		return 0
	})
	if v := th.Force(); v != 1 {
		t.Errorf("Force = %d, want 1", v)
	}
}

func TestCycleOfChains(t *testing.T) {
	for target := range 3 {
		links := make([]thunk, 3)
		for i, next := range []int{1, 2, target} {
			links[i] = lazy.Chain(func() thunk { return links[next] })
		}
		for i, link := range links {
			if p := panicOf(link.Force); !isCycle(p) {
				t.Errorf("last link leads to %d: panic of link %d = %v, want ErrCycle", target, i, p)
			}
		}
	}
}

// Goroutines that meet all over a graph without cycles must never see one.
func TestContendedGraph(t *testing.T) {
	const nodes = 40
	for range 100 {
		var calls atomic.Int32
		graph := []thunk{lazy.Ready(1), lazy.Ready(1)}
		for i := 2; i < nodes; i++ {
			a, b := graph[i-1], graph[i-2]
			visit := func() { calls.Add(1); runtime.Gosched() }
			if i%3 == 0 {
				graph = append(graph, lazy.Delay(func() int { visit(); return b.Force() + a.Force() }))
			} else {
				graph = append(graph, lazy.Chain(func() thunk { visit(); return a }))
			}
		}
		var forces sync.WaitGroup
		for i := nodes - 1; i > 0; i -= 4 {
			forces.Go(func() {
				if v, want := graph[i].Force(), 1<<(i/3); v != want {
					t.Errorf("node %d = %d, want %d", i, v, want)
				}
			})
		}
		forces.Wait()
		if n := calls.Load(); n != nodes-2 {
			t.Fatalf("%d bodies ran, want %d", n, nodes-2)
		}
	}
}

func TestChainSharesWithItsLinks(t *testing.T) {
	calls := 0
	inner := lazy.Chain(func() thunk { calls++; return lazy.Ready(7) })
	lazy.Chain(func() thunk { return inner }).Force()
	if v, ok := inner.Peek(); v != 7 || !ok || inner.Force() != 7 || calls != 1 {
		t.Errorf("Peek = %d, %t after %d calls, want 7, true after 1", v, ok, calls)
	}
}

func TestChainInConstantStackAndSpace(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	liveObjects := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapObjects)
	}
	const links = 100_000
	var countdown func(n int) thunk
	countdown = func(n int) thunk {
		if n == 0 {
			return lazy.Ready(liveObjects())
		}
		return lazy.Chain(func() thunk { return countdown(n - 1) })
	}
	before, first := liveObjects(), countdown(links)
	if grown := first.Force() - before; grown > links/100 {
		t.Errorf("%d more objects are live at the end of %d links", grown, links)
	}
	runtime.KeepAlive(first)
}

func TestClosureIsReleased(t *testing.T) {
	eachKind(t, func(t *testing.T, delay func(func() int) thunk) {
		for _, divisor := range []int{1, 0} {
			captured := new([64]int)
			watch := weak.Make(captured)
			th := delay(func() int { return captured[0] / divisor })
			if runtime.GC(); watch.Value() == nil {
				t.Fatal("the closure was collected before the force")
			}
			p := panicOf(th.Force)
			if runtime.GC(); watch.Value() != nil {
				t.Errorf("the closure is live after a force (panic: %v)", p)
			}
			runtime.KeepAlive(th)
		}
	})
}

func TestPrinting(t *testing.T) {
	type point struct{ X, Y int }
	for format, value := range map[string]any{
		"%v": nil, "%+v": point{1, 2}, "%#v": point{1, 2}, "%-6.2f|": math.Pi, "%q": "a\n", "%#04x": 10, "%s": errors.New("e"),
	} {
		th := lazy.Delay(func() any { return value })
		if got, want := fmt.Sprintf(format, th), fmt.Sprintf(format, value); got != want {
			t.Errorf("%s printed %s, want %s", format, got, want)
		}
	}
}

func TestLogging(t *testing.T) {
	var text, json strings.Builder
	logger := slog.New(slog.NewMultiHandler(slog.NewTextHandler(&text, nil), slog.NewJSONHandler(&json, nil)))
	th := lazy.Delay(func() int { return 7 })
	logger.Debug("", "n", th)
	if _, ok := th.Peek(); ok {
		t.Error("a disabled record forced the thunk")
	}
	logger.Info("", "n", th, "nested", []thunk{th})
	if want := "n=7 nested=[7]"; !strings.Contains(text.String(), want) {
		t.Errorf("text = %s, want %s", &text, want)
	}
	if want := `"n":7,"nested":[7]`; !strings.Contains(json.String(), want) {
		t.Errorf("JSON = %s, want %s", &json, want)
	}
}
