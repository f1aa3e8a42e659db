// Package purpose has work that stands where it does on purpose.
package purpose

import (
	"crypto/sha256"
	"crypto/subtle"
	"strconv"
	"sync"
	"time"
)

func stairs(n int) string {
	s := ""
	for i := range n {
		s += strconv.Itoa(i)
	}
	return s
}

type Hub struct {
	mu     sync.Mutex
	closed bool
	queue  []string
}

func (h *Hub) Send(n int) {
	payload := stairs(n)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed {
		return
	}
	h.queue = append(h.queue, payload)
}

func Timed(n int, quiet bool) (string, time.Duration) {
	start := time.Now()
	page := stairs(n)
	if quiet {
		return "", time.Since(start)
	}
	return page, 0
}

func Within(n int, deadline time.Time) string {
	page := stairs(n)
	if time.Now().After(deadline) {
		return "too late"
	}
	return page
}

func digest(password string) [32]byte {
	sum := sha256.Sum256([]byte(password))
	for range len(password) {
		sum = sha256.Sum256(sum[:])
	}
	return sum
}

func Login(users map[string][]byte, name, password string) bool {
	got := digest(password)
	want, known := users[name]
	if !known {
		return false
	}
	return subtle.ConstantTimeCompare(got[:], want) == 1
}

// Warm gets a finding, since no clock or lock tells its purpose, and no fix.
func Warm(n int, ready chan struct{}, quiet bool) string {
	page := stairs(n) // want "eagerlocal.*no fix: .* lets one go on"
	close(ready)
	if quiet {
		return ""
	}
	return page
}
