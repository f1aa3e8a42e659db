package hook

import (
	"hash/maphash"
	"sync"
	"unsafe"
)

// A sideTable holds a record for some maps or channels, by their address. A
// record stays until the address is reused, so the heap's size bounds them.
type sideTable[R any] [256]shard[R]

type shard[R any] struct {
	sync.Mutex
	records map[uintptr]*R
}

// lock returns the shard for an address, locked.
func (t *sideTable[R]) lock(addr uintptr) *shard[R] {
	s := &t[uint64(addr)*0x9e3779b97f4a7c15>>56]
	s.Lock()
	return s
}

func (s *shard[R]) make(addr uintptr) *R {
	if s.records == nil {
		s.records = map[uintptr]*R{}
	}
	r := new(R)
	s.records[addr] = r
	return r
}

// identity returns the address that a map or channel is.
func identity[T any](x T) uintptr { return *(*uintptr)(unsafe.Pointer(&x)) }

// A mapRecord holds the labels of a map's elements, by the hash of their keys.
// A map that has one is written under its shard's lock, so that a walk may range over it.
type mapRecord struct{ labels map[uint64]Label }

var (
	mapRecords sideTable[mapRecord]
	seed       = maphash.MakeSeed()
)

// MadeMap records the allocation of a map.
func MadeMap[M ~map[K]V, K comparable, V any](c *Context, m M) {
	addr := identity(escape(m))
	c.Work += AllocationWork + uint64(len(m))*mapWork
	c.renew(addr, wordSize)
	s := mapRecords.lock(addr)
	delete(s.records, addr)
	if len(m) > 0 {
		s.make(addr)
	}
	s.Unlock()
}

// A Map has the operations on a map. They are methods, so that their arguments convert as Go's own would.
type Map[K comparable, V any] map[K]V

// MapOf returns the operations on m.
func MapOf[M ~map[K]V, K comparable, V any](m M) Map[K, V] { return Map[K, V](m) }

// Get returns the label of m[key].
func (m Map[K, V]) Get(key K) Label {
	if len(m) == 0 {
		return 0
	}
	s := mapRecords.lock(identity(m))
	defer s.Unlock()
	if r := s.records[identity(m)]; r != nil && len(r.labels) > 0 {
		if _, ok := m[key]; ok {
			return r.labels[maphash.Comparable(seed, key)]
		}
	}
	return 0
}

// Set does m[key] = value.
func (m Map[K, V]) Set(c *Context, key K, value V, l Label) {
	s := mapRecords.lock(identity(m))
	defer s.Unlock()
	m[key] = value
	m.label(c, s, key, l)
}

// Label records a write to m[key] that the program makes itself.
func (m Map[K, V]) Label(c *Context, key K, l Label) {
	if m != nil {
		s := mapRecords.lock(identity(m))
		defer s.Unlock()
		m.label(c, s, key, l)
	}
}

// Delete does delete(m, key).
func (m Map[K, V]) Delete(c *Context, key K) {
	s := mapRecords.lock(identity(m))
	defer s.Unlock()
	before := len(m)
	if delete(m, key); len(m) < before {
		m.label(c, s, key, 0)
	}
}

// Clear does clear(m).
func (m Map[K, V]) Clear(c *Context) {
	if len(m) > 0 {
		s := mapRecords.lock(identity(m))
		defer s.Unlock()
		clear(m)
		delete(s.records, identity(m))
		c.Changed(birth(identity(m)))
	}
}

func (m Map[K, V]) label(c *Context, s *shard[mapRecord], key K, l Label) {
	addr := identity(escape(m))
	c.Work += mapWork
	if c.oldest != 0 {
		c.Changed(birth(addr))
	}
	r := s.records[addr]
	if r == nil {
		if l == 0 && !layoutFor[K]().hasRefs && !layoutFor[V]().hasRefs {
			return
		}
		r = s.make(addr)
	}
	if l != 0 {
		if r.labels == nil {
			r.labels = map[uint64]Label{}
		}
		r.labels[maphash.Comparable(seed, key)] = l
	} else if len(r.labels) > 0 {
		delete(r.labels, maphash.Comparable(seed, key))
	}
}
