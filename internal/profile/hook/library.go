package hook

import (
	"reflect"
	"unsafe"
)

// extent returns the memory that a pointer, slice or map refers to directly.
func extent(x any) (addr, size uintptr) {
	if x == nil {
		return 0, 0
	}
	t, data := layoutOf(reflect.TypeOf(x)), dataWord(x)
	switch {
	case data == nil:
	case t.kind == reflect.Pointer:
		return uintptr(data), t.elem().size
	case t.kind == reflect.Map:
		return uintptr(data), wordSize
	case t.kind == reflect.Slice:
		s := *(*[]struct{})(data)
		return uintptr(unsafe.Pointer(unsafe.SliceData(s))), uintptr(cap(s)) * t.elem().size
	}
	return 0, 0
}

// Worked adds the work of a library call: its base, and a step for each so
// many bytes or elements of the strings, slices and maps that go in and out.
func (c *Context) Worked(base, each uint64, data ...any) {
	c.Work += base
	for _, x := range data {
		c.Work += uint64(reflect.ValueOf(x).Len()) / each
	}
}

// Written records that uninstrumented code writes to what x refers to.
func (c *Context) Written(x any) {
	if c.oldest == 0 {
		return
	}
	if addr, size := extent(escape(x)); size > 0 {
		c.Changed(birth(addr))
	} else if x != nil && layoutOf(reflect.TypeOf(x)).aggregate() {
		c.Effect()
	}
}

// Fresh records that uninstrumented code has just allocated what x refers to.
func (c *Context) Fresh(x any) {
	c.renew(extent(escape(x)))
}

// SelfContained records that the methods of x's type touch only their receiver and arguments.
func SelfContained(x any) {
	if x != nil {
		named(x).selfContained.Store(true)
	}
}

// named returns the layout of x's type, or of what it points to.
func named(x any) *layout { return layoutOf(reflect.TypeOf(x)).base() }

// CalledMethod records the effect of a call of an uninstrumented method of x.
func (c *Context) CalledMethod(x any) {
	if c.oldest != 0 && x != nil && named(x).selfContained.Load() {
		c.Written(x)
	} else {
		c.Effect()
	}
}

// Invoked records that uninstrumented code calls a method of x. An
// instrumented method records its own effects.
func (c *Context) Invoked(x any) {
	if c.oldest != 0 && x != nil && named(x).hasLibraryMethods() {
		c.CalledMethod(x)
	}
}
