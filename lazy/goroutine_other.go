//go:build !gc || purego || !(amd64 || arm64)

package lazy

import (
	"bytes"
	"runtime"
)

// goroutine returns the identity of the calling goroutine, made from the number
// that heads its traceback. That is portable, but takes microseconds.
func goroutine() uintptr {
	var buf [len("goroutine 18446744073709551615 ")]byte
	header := buf[:runtime.Stack(buf[:], false)]
	var id uintptr
	for _, c := range bytes.TrimPrefix(header, []byte("goroutine ")) {
		if c < '0' || c > '9' {
			break
		}
		id = id*10 + uintptr(c-'0')
	}
	// Where the number outgrows a word, it must not wrap round to a state.
	const identities = (^uintptr(0) - firstOwner) / 2
	return firstOwner + id%identities*2
}
