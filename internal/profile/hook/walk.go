package hook

import (
	"reflect"
	"runtime/debug"
	"sync/atomic"
	"unsafe"
)

// A Depth says how far into its argument uninstrumented code may look.
type Depth int

const (
	// Methods is for code that can only call its argument's methods.
	Methods Depth = iota
	// Elements is for code that reads or moves what its argument points to, and looks no further.
	Elements
	embedded // far enough for a method promoted through a pointer
	// Deep is for code that may use reflection.
	Deep Depth = 1 << 30
)

func (c *Context) step(n uint64) bool {
	if c.walked > freeSteps+stepsPerWork*(c.Work+c.ThunkWork) {
		giveUp()
		return false
	}
	c.walked += n
	return true
}

// giveUp takes all the values so far to be used, since some that are could not be marked.
func giveUp() { atomic.StoreUint64(&header.UsedBelow, atomic.LoadUint64(&header.Values)) }

// Hand records that x, with label l, reaches uninstrumented code.
func (c *Context) Hand(l Label, x any, depth Depth) {
	c.UseAll(l)
	if x == nil {
		return
	}
	t := layoutOf(reflect.TypeOf(x))
	if depth == Methods {
		if t.base().hasLibraryMethods() {
			depth = Deep
		} else if t.kind == reflect.Pointer && t.elem().hasMethods {
			depth = Elements // the compiler's wrapper copies the receiver of a value method unseen
		}
	}
	if t.hasRefs && depth != Methods {
		c.walkInterface(t, dataWord(escape(x)), depth)
	}
}

// A walker uses the labels in all the memory that some data leads to.
type walker struct {
	c     *Context
	todo  []run
	seen  map[run]bool
	count int
}

// A run is n elements in a row.
type run struct {
	at    unsafe.Pointer
	elem  *layout
	n     int
	depth Depth // how many more references to follow
}

// walkInterface walks from the dynamic value of an interface.
func (c *Context) walkInterface(t *layout, data unsafe.Pointer, depth Depth) {
	// Other goroutines may be writing what the library would never read.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func(current Label) {
		if c.current = current; recover() != nil {
			giveUp()
		}
	}(c.current)
	w := walker{c: c}
	w.unbox(t, data, depth)
	for len(w.todo) > 0 {
		r := w.todo[len(w.todo)-1]
		w.todo = w.todo[:len(w.todo)-1]
		w.elements(r)
	}
}

func (w *walker) elements(r run) {
	for i := 0; i < r.n && w.c.step(1); i++ {
		w.follow(unsafe.Add(r.at, uintptr(i)*r.elem.size), r.elem, r.depth)
	}
}

func (w *walker) unbox(t *layout, data unsafe.Pointer, depth Depth) {
	if !t.direct {
		w.visit(run{data, t, 1, depth}, false)
		return
	}
	for t.aggregate() { // around a single pointer
		for _, p := range t.parts {
			if p.size > 0 {
				t = p.layout
				break
			}
		}
	}
	w.reference(data, t, depth)
}

// follow follows the references in the data at p.
//
//go:norace
//go:nocheckptr
func (w *walker) follow(p unsafe.Pointer, t *layout, depth Depth) {
	if !t.hasRefs {
		return
	}
	switch t.kind {
	case reflect.Struct:
		for _, f := range t.parts {
			// What is in a library's own structures was handed over when it got there.
			if f.hasRefs && !isLibrary(f.hidden) && (!f.linksLibrary || !isLibrary(t.origin)) {
				w.follow(unsafe.Add(p, f.offset), f.layout, depth)
			}
		}
	case reflect.Array:
		w.elements(run{p, t.elem(), t.typ.Len(), depth})
	case reflect.Slice:
		s := *(*[]struct{})(p)
		w.visit(run{unsafe.Pointer(unsafe.SliceData(s)), t.elem(), len(s), less(depth)}, true)
	case reflect.Interface:
		x := *(*any)(p)
		if t.hasMethods {
			x = *(*interface{ method() })(p)
		}
		if x != nil {
			w.unbox(layoutOf(reflect.TypeOf(x)), dataWord(x), depth)
		}
	default:
		w.reference(*(*unsafe.Pointer)(p), t, depth)
	}
}

func less(depth Depth) Depth {
	if depth == Deep {
		return Deep
	}
	return depth - 1
}

// reference follows a pointer, a map or a channel.
func (w *walker) reference(p unsafe.Pointer, t *layout, depth Depth) {
	switch {
	case p == nil:
	case t.kind == reflect.Pointer:
		w.visit(run{p, t.elem(), 1, less(depth)}, true)
	case t.kind == reflect.Chan && t.typ.ChanDir()&reflect.RecvDir != 0:
		w.c.surrender(uintptr(p))
	case t.kind == reflect.Map && w.first(run{at: p}):
		w.entries(p, t, less(depth))
	}
}

// visit queues a run, and uses its labels if it has any of its own.
func (w *walker) visit(r run, labelled bool) {
	if r.at == nil || r.elem.kind == reflect.Uint8 || !w.first(r) {
		return
	}
	if labelled {
		w.c.useRange(uintptr(r.at), uintptr(r.n)*r.elem.size)
	}
	if r.depth > 0 && r.elem.hasRefs {
		w.todo = append(w.todo, r)
	}
}

// first reports whether to visit r.
func (w *walker) first(r run) bool {
	if w.count++; w.count < smallWalk {
		return true
	}
	if w.count == largeWalk {
		w.c.current = 0
	}
	if w.seen == nil {
		w.seen = map[run]bool{}
	}
	seen := w.seen[r]
	w.seen[r] = true
	return !seen && w.c.step(tableSteps)
}

// entries uses a map's elements. It leaves alone a map that instrumented code never wrote.
func (w *walker) entries(p unsafe.Pointer, t *layout, depth Depth) {
	s := mapRecords.lock(uintptr(p))
	defer s.Unlock()
	r := s.records[uintptr(p)]
	if r == nil || !w.c.step(uint64(len(r.labels))) {
		return
	}
	for _, l := range r.labels {
		w.c.UseAll(l)
	}
	key, elem := layoutOf(t.typ.Key()), t.elem()
	if depth == 0 || !key.hasRefs && !elem.hasRefs {
		return
	}
	// The copies are queued, not followed, since the lock is held.
	queue := func(t *layout, set func(reflect.Value, *reflect.MapIter), it *reflect.MapIter) {
		if t.hasRefs {
			clone := reflect.New(t.typ)
			set(clone.Elem(), it)
			w.todo = append(w.todo, run{clone.UnsafePointer(), t, 1, depth})
		}
	}
	m := p
	for it := reflect.NewAt(t.typ, unsafe.Pointer(&m)).Elem().MapRange(); w.c.step(tableSteps) && it.Next(); {
		queue(key, reflect.Value.SetIterKey, it)
		queue(elem, reflect.Value.SetIterValue, it)
	}
}
