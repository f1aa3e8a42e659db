// Package config keeps values that may be absent.
package config

import "sync"

type Config struct {
	mu     sync.RWMutex
	values map[string]string
}

func New(values map[string]string) *Config { return &Config{values: values} }

func (c *Config) Find(key string) (string, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if v, ok := c.values[key]; ok {
		return v, true
	}
	return "", false
}

func (c *Config) GetOr(key, fallback string) string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	v, ok := c.values[key]
	if !ok {
		return fallback
	}
	return v
}

type Option[T any] struct {
	value T
	ok    bool
}

func Some[T any](value T) Option[T] { return Option[T]{value, true} }

func (o Option[T]) Get() (T, bool) { return o.value, o.ok }

func (o Option[T]) OrElse(fallback T) T {
	if o.ok {
		return o.value
	}
	return fallback
}

// Sealed has a Lookup that looks elsewhere.
type Sealed struct{ values, defaults map[string]string }

func Seal(values map[string]string) Sealed { return Sealed{values: values} }

func (s Sealed) Lookup(key string) (string, bool) {
	v, ok := s.defaults[key]
	return v, ok
}

func (s Sealed) GetOr(key, fallback string) string {
	if v, ok := s.values[key]; ok {
		return v
	}
	return fallback
}
