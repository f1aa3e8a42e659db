//go:build amd64 || arm64

package hook

// goroutine returns the address of the runtime's record of this goroutine, which a later one may reuse.
func goroutine() uintptr
