package trace

import (
	"fmt"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

func Hex(data []byte) lazy.Thunk[string] {
	return lazy.Delay(func() string { return fmt.Sprintf("%x", data) })
}

func Memo[T any](f func() T) func() T { return sync.OnceValue(f) }
