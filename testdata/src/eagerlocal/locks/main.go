// Work after a miss, and ahead of the second look, is done outside the lock on purpose.
package main

import (
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
)

type cache struct {
	mu sync.RWMutex
	m  map[string][]string
}

func expand(k string) []string {
	var out []string
	for i := range 12 {
		out = append(out, k+strconv.Itoa(1000+i))
	}
	return out
}

func (c *cache) get(k string) []string {
	c.mu.RLock()
	v, ok := c.m[k]
	c.mu.RUnlock()
	if ok {
		return v
	}
	fresh := expand(k)
	c.mu.Lock()
	defer c.mu.Unlock()
	if v, ok := c.m[k]; ok {
		return v
	}
	c.m[k] = fresh
	return fresh
}

func (c *cache) peek(k string) ([]string, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	v, ok := c.m[k]
	return v, ok
}

func (c *cache) get2(k string) []string {
	if v, ok := c.peek(k); ok {
		return v
	}
	fresh := expand(k)
	c.mu.Lock()
	defer c.mu.Unlock()
	if v, ok := c.m[k]; ok {
		return v
	}
	c.m[k] = fresh
	return fresh
}

var shared atomic.Pointer[[]string]

func table() []string {
	if p := shared.Load(); p != nil {
		return *p
	}
	t := expand("t")
	if shared.CompareAndSwap(nil, &t) {
		return t
	}
	return *shared.Load()
}

func main() {
	c := &cache{m: map[string][]string{}}
	n := 0
	for range 100 {
		n += len(c.get("a")) + len(c.get2("b")) + len(table())
	}
	fmt.Println(n)
}
