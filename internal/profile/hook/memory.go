package hook

import (
	"reflect"
	"unsafe"
)

// Instrumented code may not import unsafe, and may give "int" another meaning.
type (
	Pointer = unsafe.Pointer
	Int     = int
)

// anyWholes is set once a whole struct or array in memory has a label.
var anyWholes bool

// LoadWord returns the label of the scalar or reference at p.
func LoadWord(p Pointer) Label { return getCell(uintptr(p), uintptr(p)%wordSize) }

// StoreWord records a write of a scalar or reference to p.
func (c *Context) StoreWord(p Pointer, l Label) {
	addr := uintptr(escape(p))
	if c.oldest != 0 {
		c.Changed(birth(addr))
	}
	setCell(addr, addr%wordSize, l)
}

// Write records a write to p that leaves no label, as bytes have none.
func (c *Context) Write(p Pointer) {
	if c.oldest != 0 {
		c.write(p)
	}
}

func (c *Context) write(p Pointer) { c.Changed(birth(uintptr(escape(p)))) }

// Load returns the label of *p, whatever its type.
func Load[T any](c *Context, p *T) Label {
	addr := uintptr(unsafe.Pointer(p))
	if !mayHaveLabels(addr, unsafe.Sizeof(*p)) {
		return 0
	}
	return c.gather(addr, layoutFor[T](), false)
}

// Store records a write to *p, whatever its type.
func Store[T any](c *Context, p *T, l Label) {
	addr := uintptr(unsafe.Pointer(escape(p)))
	if size := unsafe.Sizeof(*p); size > 0 {
		c.Write(unsafe.Pointer(p))
		if l != 0 || mayHaveLabels(addr, size) {
			c.scatter(addr, layoutFor[T](), l)
		}
	}
}

// Within uses the struct or array *p as a whole, before a part of it is selected.
//
//go:norace
func Within[T any](c *Context, p *T) {
	if anyWholes {
		within(c, p)
	}
}

func within[T any](c *Context, p *T) {
	addr := uintptr(unsafe.Pointer(p))
	if page := findPage(addr); page != nil && page.inUse>>wholePlanes != 0 {
		if n, ok := wholePlane(addr, layoutFor[T]()); ok {
			c.Use(getCell(addr, n))
		}
	}
}

// gather returns the label of the data at addr, after using it as a whole if open is set.
func (c *Context) gather(addr uintptr, t *layout, open bool) Label {
	if !t.aggregate() {
		return getCell(addr, addr%wordSize)
	}
	var whole Label
	if n, ok := wholePlane(addr, t); ok {
		whole = getCell(addr, n)
	}
	if open {
		c.Use(whole)
		whole = 0
	}
	if t.parts == nil { // too long to carry
		c.useRange(addr, t.size)
		return whole
	}
	var buffer [8]Label
	parts := buffer[:0]
	for i := range t.parts {
		p := &t.parts[i]
		parts = append(parts, c.gather(addr+p.offset, p.layout, false))
	}
	return c.join(whole, c.Bundle(parts...))
}

// scatter gives the data at addr a label.
//
//go:norace
func (c *Context) scatter(addr uintptr, t *layout, l Label) {
	if t.kind == reflect.Uint8 {
		c.Use(l)
		return
	}
	if !t.aggregate() {
		setCell(addr, addr%wordSize, l)
		return
	}
	whole, _ := split(l)
	if n, ok := wholePlane(addr, t); ok {
		if whole != 0 && !anyWholes {
			anyWholes = true
		}
		setCell(addr, n, whole)
	} else {
		c.Use(whole)
	}
	if t.parts == nil && t.size > 0 {
		c.UseAll(l)
		clearElements(addr, t.size, t.elem())
	}
	labels := partsOf(l)
	for i := range t.parts {
		var label Label
		if i < len(labels) {
			label = labels[i]
		}
		c.scatter(addr+t.parts[i].offset, t.parts[i].layout, label)
	}
}

// clearElements drops the labels in a run of elements, but not those of the
// structs and arrays that hold the run and start with it.
func clearElements(addr, size uintptr, elem *layout) {
	var outer [maxHeight]Label
	first := wholePlanes + addr/4%2
	for h := elem.height; h < maxHeight; h++ {
		outer[h] = getCell(addr, first+2*h)
	}
	clearRange(addr, size)
	for h := elem.height; h < maxHeight; h++ {
		setCell(addr, first+2*h, outer[h])
	}
}

// Made records the allocation of *p, with the labels of its parts.
func Made[T any](c *Context, p *T, parts ...Label) {
	addr := uintptr(unsafe.Pointer(escape(p)))
	c.Work += AllocationWork
	c.renew(addr, unsafe.Sizeof(*p))
	var t *layout
	for i, l := range parts {
		if l == 0 {
			continue
		}
		if t == nil {
			t = layoutFor[T]()
		}
		if t.parts == nil {
			c.scatter(addr+uintptr(i)*t.elem().size, t.elem(), l)
		} else {
			c.scatter(addr+t.parts[i].offset, t.parts[i].layout, l)
		}
	}
}

// Declared records the birth of a variable whose label is kept in shadow memory.
func Declared[T any](c *Context, p *T, l Label) {
	addr := uintptr(unsafe.Pointer(escape(p)))
	c.renew(addr, unsafe.Sizeof(*p))
	if l != 0 {
		c.scatter(addr, layoutFor[T](), l)
	}
}

// Carried starts a turn of a loop, which has a copy of the last turn's variable.
// The first turn has no last, and gives its variable the label l.
func Carried[T any](c *Context, p *T, last Pointer, l Label) Pointer {
	if last != nil {
		l = Load(c, (*T)(last))
	}
	if last != Pointer(p) {
		Declared(c, p, l)
	}
	return Pointer(p)
}

// A Global gives the address of a package-level variable to its own
// initializer, where a direct reference would be a cycle.
type Global interface{ Address() any }

// Initialize gives a package-level variable the label of its initial value.
func (c *Context) Initialize(g Global, l Label) {
	if l != 0 {
		p := g.Address()
		c.scatter(uintptr(dataWord(p)), layoutOf(reflect.TypeOf(p)).elem(), l)
	}
}

func base[S ~[]E, E any](s S) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(s))) }

func sizeOf[E any](n int) uintptr {
	var p *E
	return uintptr(n) * unsafe.Sizeof(*p)
}

// bulkWork is the work of clearing or copying so many bytes.
func bulkWork(size uintptr) uint64 { return uint64(size / bytesPerWork) }

// MadeSlice records the allocation of a slice, with the labels of its first elements.
func MadeSlice[S ~[]E, E any](c *Context, s S, elems ...Label) {
	size := sizeOf[E](cap(s))
	if size > 0 {
		c.Work += AllocationWork + bulkWork(size)
		c.renew(base(escape(s)), size)
	}
	for i, l := range elems[:min(len(elems), len(s))] {
		if l != 0 {
			c.scatter(base(s)+sizeOf[E](i), layoutFor[E](), l)
		}
	}
}

// Appended records that s is the result of appending elements with the given labels to old.
func Appended[S ~[]E, E any](c *Context, old, s S, elems ...Label) {
	grown(c, old, s)
	for i, l := range elems {
		addr := base(s) + sizeOf[E](len(old)+i)
		if l != 0 || mayHaveLabels(addr, sizeOf[E](1)) {
			c.scatter(addr, layoutFor[E](), l)
		}
	}
}

// AppendedSlice records that s is the result of appending the elements of more to old.
func AppendedSlice[S ~[]E, M ~[]E, E any](c *Context, old, s S, more M) {
	grown(c, old, s)
	move[E](c, base(s)+sizeOf[E](len(old)), base(more), len(more))
}

func grown[S ~[]E, E any](c *Context, old, s S) {
	if cap(s) != cap(old) {
		MadeSlice(c, s)
		move[E](c, base(s), base(old), len(old))
	} else if len(s) > len(old) && sizeOf[E](1) > 0 { // other slices may see these elements
		c.Write(unsafe.Pointer(&s[len(old)]))
	}
}

// Copied records that n elements were copied from src to dst.
func Copied[D ~[]E, S ~[]E, E any](c *Context, dst D, src S, n int) {
	if n > 0 {
		c.Write(unsafe.Pointer(unsafe.SliceData(dst)))
		move[E](c, base(dst), base(src), n)
	}
}

// Cleared records that the elements of s were overwritten with data that has no label.
func Cleared[S ~[]E, E any](c *Context, s S) {
	if size := sizeOf[E](len(s)); size > 0 {
		c.Write(unsafe.Pointer(unsafe.SliceData(s)))
		c.Work += bulkWork(size)
		clearElements(base(s), size, layoutFor[E]())
	}
}

func move[E any](c *Context, dst, src uintptr, n int) {
	if size := sizeOf[E](n); size > 0 {
		c.Work += bulkWork(size)
		if mayHaveLabels(src, size) || mayHaveLabels(dst, size) {
			c.move(dst, src, size, layoutFor[E]())
		}
	}
}

// move copies the labels of a run of elements, which may overlap its destination.
func (c *Context) move(dst, src, size uintptr, elem *layout) {
	switch {
	case elem.kind == reflect.Uint8:
	case !mayHaveLabels(src, size):
		clearElements(dst, size, elem)
	case dst < src:
		for at := uintptr(0); at < size; at += elem.size {
			c.scatter(dst+at, elem, c.gather(src+at, elem, false))
		}
	default:
		for at := size; at > 0; {
			at -= elem.size
			c.scatter(dst+at, elem, c.gather(src+at, elem, false))
		}
	}
}
