//go:build gc && !purego && (amd64 || arm64)

package lazy

// goroutine returns the identity of the calling goroutine: the address of the
// runtime's record of it. Records never move, and one is reused only after its
// goroutine has ended, by which time it has released all its latches.
func goroutine() uintptr
