//go:build !amd64 && !arm64

package hook

import "runtime"

// goroutine returns this goroutine's number, which takes a few microseconds.
func goroutine() uintptr {
	var buf [32]byte
	var id uintptr
	for _, b := range buf[len("goroutine "):runtime.Stack(buf[:], false)] {
		if b < '0' || b > '9' {
			break
		}
		id = id*10 + uintptr(b-'0')
	}
	return id
}
