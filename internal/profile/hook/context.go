package hook

import (
	"sync"
	"unsafe"
)

// Progress starts a [Context], and is all that the log's reader needs of one.
type Progress struct {
	Work      uint64 // done so far, outside the bodies of thunks that have finished
	ThunkWork uint64 // done in those
	WorkAtCap uint64 // done when the log had no more room for values, or 0
}

// A Context is the hook's state for one goroutine.
//
// A goroutine may inherit the context of one that has ended, with evaluations
// that a panic left open. Those never finish, so they count as needed, and what
// is charged to them is as good as charged to nobody.
type Context struct {
	Progress
	g    uintptr
	next *Context // in the same bucket

	current Label // the value being evaluated, or 0
	latest  Label // the value begun last; it serves as the clock
	// oldest is the earliest birth of what the current evaluation has written,
	// at most its own label. It is 0 if there is nothing more to learn.
	oldest Label

	nextValue, endValue   Label
	nextUse, endUse       uint32
	nextBundle, endBundle Label

	// The call being made.
	callee   Tag
	taken    bool // an instrumented function took the latest dynamic call
	packed   bool // the last argument's label is a bundle of variadic arguments
	Recv     Label
	In, Out  [Slots]Label
	recvType *layout // the dynamic type of an interface's receiver
	recvData uintptr

	walked  uint64 // steps spent on marking data as used
	forcing uint32 // the site of the thunk being forced, plus 1
	recent  [256]Label
}

var (
	// buckets lists the contexts by goroutine. An entry is complete before it is linked, and never leaves.
	buckets     [1 << 12]*Context
	bucketsLock sync.Mutex
	startOnce   sync.Once
)

func bucket(g uintptr) **Context { return &buckets[uint64(g)*0x9e3779b97f4a7c15>>52] }

// Current returns the calling goroutine's context.
//
//go:norace
func Current() *Context {
	g := goroutine()
	if c := *bucket(g); c != nil && c.g == g {
		return c
	}
	return findContext(g)
}

//go:norace
func findContext(g uintptr) *Context {
	for c := *bucket(g); c != nil; c = c.next {
		if c.g == g {
			return c
		}
	}
	startOnce.Do(start)
	// Another goroutine may be adding to the same bucket, so that the search above missed a link.
	bucketsLock.Lock()
	defer bucketsLock.Unlock()
	for c := *bucket(g); c != nil; c = c.next {
		if c.g == g {
			return c
		}
	}
	var c *Context
	if i, ok := take(&header.Contexts, 1, LoggedContexts); ok {
		c = &contexts[i]
	} else {
		c = allocate[Context]()
	}
	c.g, c.next = g, *bucket(g)
	*bucket(g) = c
	return c
}

// spare is the memory that allocate has left.
var spare struct {
	sync.Mutex
	next unsafe.Pointer
	size uintptr
}

// allocate returns a zero T that is never freed. It must not point into the Go heap.
func allocate[T any]() *T {
	const batch = 16 << 20
	var p *T
	size := (unsafe.Sizeof(*p) + 63) &^ 63
	spare.Lock()
	defer spare.Unlock()
	if spare.size <= size {
		spare.size = size + batch
		spare.next = reserve(uint64(spare.size))
	}
	p = (*T)(spare.next)
	spare.next, spare.size = unsafe.Add(spare.next, size), spare.size-size
	return p
}

// Now returns the time, for use as the birth of a variable.
func (c *Context) Now() Label { return c.latest }

// Effect records that the evaluations under way have an effect on the world.
func (c *Context) Effect() { c.oldest = 0 }

// Changed records a write to something born at the given time.
// That is an effect of the evaluations that began later.
func (c *Context) Changed(born Label) {
	if c.oldest != 0 && born/ValueChunk != c.latest/ValueChunk && owners[born/ValueChunk] != c {
		born = 0 // another goroutine's clock says nothing about ours
	}
	c.oldest = min(c.oldest, born)
}
