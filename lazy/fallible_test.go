package lazy_test

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lazyvet/lazyvet/lazy"
)

func forcing(ctx context.Context, f lazy.Fallible[int]) func() int {
	return func() int {
		v, _ := f.Force(ctx)
		return v
	}
}

func TestFallibleForgetsErrors(t *testing.T) {
	errFirst, calls := errors.New("first"), 0
	f := lazy.Try(func(context.Context) (int, error) {
		if calls++; calls == 1 {
			return -1, errFirst
		}
		return calls, nil
	})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for i, step := range []struct {
		ctx context.Context
		v   int
		err error
	}{
		{cancelled, 0, context.Canceled},
		{t.Context(), 0, errFirst},
		{t.Context(), 2, nil},
		{cancelled, 2, nil},
	} {
		if v, err := f.Force(step.ctx); v != step.v || !errors.Is(err, step.err) {
			t.Errorf("force %d = %d, %v, want %d, %v", i, v, err, step.v, step.err)
		}
		if v, ok := f.Peek(); v != step.v || ok != (step.err == nil) {
			t.Errorf("Peek after force %d = %d, %t", i, v, ok)
		}
	}
	if v, err := (lazy.Fallible[int]{}).Force(cancelled); v != 0 || err != nil {
		t.Errorf("the zero Fallible gives %d, %v", v, err)
	}
}

func TestFallibleWaitersKeepTheirOwnDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		calls, start := 0, time.Now()
		f := lazy.Try(func(ctx context.Context) (int, error) {
			calls++
			select {
			case <-time.After(10 * time.Second):
				return 7, nil
			case <-ctx.Done():
				return 0, ctx.Err()
			}
		})
		expect := func(timeout, ends time.Duration, want int, wantErr error) {
			ctx, cancel := context.WithTimeout(t.Context(), timeout)
			defer cancel()
			if v, err := f.Force(ctx); v != want || !errors.Is(err, wantErr) || time.Since(start) != ends {
				t.Errorf("Force = %d, %v at %v, want %d, %v at %v", v, err, time.Since(start), want, wantErr, ends)
			}
		}
		go expect(2*time.Second, 2*time.Second, 0, context.DeadlineExceeded) // makes the first call
		synctest.Wait()
		go expect(time.Second, time.Second, 0, context.DeadlineExceeded) // gives up waiting
		go expect(time.Minute, 12*time.Second, 7, nil)
		expect(time.Minute, 12*time.Second, 7, nil)
		if calls != 2 {
			t.Errorf("%d calls, want 2", calls)
		}
	})
}

func TestFallibleRemembersPanics(t *testing.T) {
	calls := 0
	force := forcing(t.Context(), lazy.Try(func(context.Context) (int, error) { calls++; panic("boom") }))
	if first, second := panicOf(force), panicOf(force); first != "boom" || second != "boom" || calls != 1 {
		t.Errorf("panics = %v, %v after %d calls, want boom twice after 1", first, second, calls)
	}
}

func TestFallibleGoexit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		force := forcing(t.Context(), lazy.Try(func(context.Context) (int, error) {
			time.Sleep(time.Second)
			runtime.Goexit()
			return 0, nil
		}))
		go force()
		synctest.Wait()
		if panicOf(force) == nil {
			t.Error("the waiter returned")
		}
	})
}

func TestCycleThroughFallible(t *testing.T) {
	var th thunk
	f := lazy.Try(func(context.Context) (int, error) { return th.Force(), nil })
	th = lazy.Delay(forcing(t.Context(), f))
	if p := panicOf(forcing(t.Context(), f)); !isCycle(p) {
		t.Errorf("panic = %v, want ErrCycle", p)
	}
}

// A goroutine that gave up is no longer part of any cycle.
func TestNoCycleAfterGivingUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var g lazy.Fallible[int]
		f := lazy.Try(func(ctx context.Context) (int, error) {
			time.Sleep(2 * time.Second)
			return g.Force(ctx)
		})
		g = lazy.Try(func(ctx context.Context) (int, error) {
			ctx, cancel := context.WithTimeout(ctx, time.Second)
			defer cancel()
			v := forcing(ctx, f)()
			time.Sleep(2 * time.Second)
			return v + 7, nil
		})
		result := make(chan int)
		go func() { result <- forcing(t.Context(), f)() }()
		synctest.Wait()
		if a, b := forcing(t.Context(), g)(), <-result; a != 7 || b != 7 {
			t.Errorf("got %d and %d, want 7 twice", a, b)
		}
	})
}
