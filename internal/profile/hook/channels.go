package hook

import (
	"hash/maphash"
	"reflect"
	"slices"
	"unsafe"
)

// A channelRecord holds the labels of what is on its way through a channel.
// Senders race to the channel after they have queued a label, so a receiver
// finds its label by the bits that it got.
//
// A channel without a record may be read by uninstrumented code, so what is sent on it is used.
type channelRecord struct{ queue []message }

type message struct {
	hash  uint64
	label Label
}

var channelRecords sideTable[channelRecord]

// MadeChannel records the allocation of a channel.
func MadeChannel[C any](c *Context, ch C) {
	addr := identity(escape(ch))
	c.Work += AllocationWork
	c.renew(addr, wordSize)
	s := channelRecords.lock(addr)
	s.make(addr)
	s.Unlock()
}

// An Outbox is the sending end of a channel.
type Outbox[T any] uintptr

// OutboxOf returns the sending end of ch.
func OutboxOf[T any](ch chan<- T) Outbox[T] { return Outbox[T](identity(ch)) }

// Post queues the label of a value about to be sent, and returns the value as it must be sent.
func (o Outbox[T]) Post(c *Context, value T, l Label) T {
	c.Changed(birth(uintptr(o)))
	if !post(uintptr(o), message{hashOf(&value), l}) {
		c.Hand(l, value, Deep)
	}
	return value
}

// Withdraw undoes Post, for a case that a select did not choose.
func (o Outbox[T]) Withdraw(value T, l Label) {
	m := message{hashOf(&value), l}
	collect(uintptr(o), func(queued message) bool { return queued == m })
}

// Received returns the label of a value that came from ch.
func Received[C, T any](c *Context, ch C, value T) Label {
	c.Changed(birth(identity(ch)))
	hash := hashOf(&value)
	return collect(identity(ch), func(queued message) bool { return queued.hash == hash })
}

// Closed records that ch is about to be closed.
func Closed[C any](c *Context, ch C) { c.Changed(birth(identity(ch))) }

func post(addr uintptr, m message) bool {
	s := channelRecords.lock(addr)
	defer s.Unlock()
	r := s.records[addr]
	if r == nil || len(r.queue) >= maxQueue {
		return false
	}
	r.queue = append(r.queue, m)
	return true
}

// collect removes the first message that matches, and returns its label.
func collect(addr uintptr, matches func(message) bool) Label {
	s := channelRecords.lock(addr)
	defer s.Unlock()
	r := s.records[addr]
	if r == nil {
		return 0
	}
	i := slices.IndexFunc(r.queue, matches)
	if i < 0 {
		return 0
	}
	l := r.queue[i].label
	copy(r.queue[1:], r.queue[:i])
	r.queue = r.queue[1:]
	return l
}

// surrender uses what is in a channel, and all that will be sent on it.
func (c *Context) surrender(addr uintptr) {
	s := channelRecords.lock(addr)
	defer s.Unlock()
	if r := s.records[addr]; r != nil {
		for _, m := range r.queue {
			c.UseAll(m.label)
		}
		delete(s.records, addr)
	}
}

func hashOf[T any](p *T) uint64 { return hashBits(unsafe.Pointer(p), layoutFor[T]()) }

// hashBits leaves out padding, which a copy need not keep.
func hashBits(p unsafe.Pointer, t *layout) uint64 {
	if t.size == 0 {
		return 0
	}
	if t.kind == reflect.Array && t.parts == nil {
		return hashBits(p, t.elem())
	}
	if !t.aggregate() {
		return maphash.Bytes(seed, unsafe.Slice((*byte)(p), t.size))
	}
	var hash uint64
	for _, part := range t.parts {
		if part.size > 0 {
			hash = hash*31 + hashBits(unsafe.Add(p, part.offset), part.layout)
		}
	}
	return hash
}
