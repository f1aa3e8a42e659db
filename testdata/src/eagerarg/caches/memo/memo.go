// Package memo has two caches.
package memo

import "sync"

type Cache struct {
	mu    sync.Mutex
	items map[string]string
}

func New() *Cache { return &Cache{items: map[string]string{}} }

func (c *Cache) Get(key string) (string, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	v, ok := c.items[key]
	return v, ok
}

func (c *Cache) Set(key, value string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.items[key] = value
}

func (c *Cache) GetOrAdd(key, value string) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if old, ok := c.items[key]; ok {
		return old
	}
	c.items[key] = value
	return value
}

type Typed[K comparable, V any] struct{ m sync.Map }

func (t *Typed[K, V]) Load(key K) (V, bool) {
	v, ok := t.m.Load(key)
	if !ok {
		var zero V
		return zero, false
	}
	return v.(V), true
}

func (t *Typed[K, V]) GetOrSet(key K, value V) V {
	actual, _ := t.m.LoadOrStore(key, value)
	return actual.(V)
}
