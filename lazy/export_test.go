package lazy

// Waiters returns the number of goroutines that wait for a thunk.
func Waiters() int {
	waits.Lock()
	defer waits.Unlock()
	return len(waits.of)
}
