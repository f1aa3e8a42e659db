package lazy_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/lazyvet/lazyvet/lazy"
)

func ExampleDelay() {
	answer := lazy.Delay(func() int {
		fmt.Println("computing")
		return 6 * 7
	})
	fmt.Println(answer.Peek())
	fmt.Println(answer.Force())
	fmt.Println(answer.Force())
	// Output:
	// 0 false
	// computing
	// 42
	// 42
}

func ExampleReady() {
	title := func(given string, fallback lazy.Thunk[string]) string {
		if given != "" {
			return given
		}
		return fallback.Force()
	}
	fmt.Println(title("", lazy.Ready("untitled")))
	// Output: untitled
}

func ExampleChain() {
	var sum func(n, total int64) lazy.Thunk[int64]
	sum = func(n, total int64) lazy.Thunk[int64] {
		if n == 0 {
			return lazy.Ready(total)
		}
		return lazy.Chain(func() lazy.Thunk[int64] { return sum(n-1, total+n) })
	}
	fmt.Println(sum(100_000, 0).Force())
	// Output: 5000050000
}

func ExampleTry() {
	attempts := 0
	token := lazy.Try(func(context.Context) (string, error) {
		if attempts++; attempts == 1 {
			return "", errors.New("unavailable")
		}
		return fmt.Sprint("token from attempt ", attempts), nil
	})
	for range 3 {
		v, err := token.Force(context.Background())
		fmt.Printf("%q %v\n", v, err)
	}
	// Output:
	// "" unavailable
	// "token from attempt 2" <nil>
	// "token from attempt 2" <nil>
}

func ExampleThunk_LogValue() {
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{
		ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
			if a.Key == slog.TimeKey {
				return slog.Attr{}
			}
			return a
		},
	}))
	state := lazy.Delay(func() string {
		fmt.Println("rendering")
		return "idle"
	})
	logger.Debug("tick", "state", state)
	fmt.Println("nothing rendered yet")
	logger.Info("stopping", "state", state)
	// Output:
	// nothing rendered yet
	// rendering
	// level=INFO msg=stopping state=idle
}

func Example_cycle() {
	defer func() {
		err, _ := recover().(error)
		fmt.Println(errors.Is(err, lazy.ErrCycle))
	}()
	var n lazy.Thunk[int]
	n = lazy.Delay(func() int { return n.Force() + 1 }) //lazyvet:ignore selfforce the cycle is the example
	n.Force()
	// Output: true
}

func Example_forcedOnce() {
	report := lazy.Delay(func() string {
		fmt.Println("rendering")
		return "3 rows"
	})
	fmt.Println("nothing has run yet")
	fmt.Println(report.Force()) // prints "rendering", and then "3 rows"
	fmt.Println(report.Force()) // prints only "3 rows"

	given := lazy.Ready("no rows") // a value in hand, where a thunk is wanted
	fmt.Println(given.Force())
	// Output:
	// nothing has run yet
	// rendering
	// 3 rows
	// 3 rows
	// no rows
}
