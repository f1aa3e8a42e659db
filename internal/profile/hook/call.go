package hook

import (
	"reflect"
	"sync"
	"unsafe"
)

// A Tag describes a function, so that a callback from uninstrumented code does
// not take the labels meant for that code.
type Tag uint32

const (
	direct   Tag = 1 // whichever function is entered next
	shapeTag Tag = 1<<16 - 1
)

// TagOf returns the tag of a method, or of a function if the name is empty.
func TagOf(method string, params, results int) Tag {
	var name Tag
	for i := range len(method) {
		name = name*31 + Tag(method[i])
	}
	if method != "" {
		name |= 1
	}
	return name<<16 | 1<<15 | Tag(params&0x7f)<<8 | Tag(results&0xff)
}

// Enter starts an instrumented function. The mask is all ones if the labels in
// In and Recv are meant for it, and its caller expects labels in Out; else it is 0.
//
//go:norace
func Enter(tag Tag) (c *Context, mask Label) {
	g := goroutine()
	if c = *bucket(g); c == nil || c.g != g {
		c = findContext(g)
	}
	c.Work++
	callee := c.callee
	c.callee = 0
	switch callee {
	case direct:
		c.recvType = nil
		return c, ^Label(0)
	case tag, tag & shapeTag:
		c.taken = true
		return c, ^Label(0)
	}
	return c, 0
}

// Call announces a call of a function that is known to be instrumented.
func (c *Context) Call() { c.callee = direct }

// CallFunc announces a call of a function value, whose label holds that of a
// bound method's receiver. Its result goes to Returned.
func (c *Context) CallFunc(tag Tag, l Label) (outer bool) {
	outer = c.taken
	c.callee, c.taken, c.Recv, c.recvType = tag, false, c.Part(l, 0), nil
	return outer
}

// CallMethod is like CallFunc, for a method of an interface or a type parameter.
func (c *Context) CallMethod(tag Tag, l Label, receiver any) (outer bool) {
	outer = c.CallFunc(tag, 0)
	c.Recv = c.Open(l)
	if receiver != nil {
		c.recvType, c.recvData = layoutOf(reflect.TypeOf(receiver)), uintptr(dataWord(escape(receiver)))
	}
	return outer
}

// Returned reports whether the function just called was instrumented. If not,
// the caller must hand its arguments over.
func (c *Context) Returned(outer bool) bool {
	taken := c.taken
	c.callee, c.taken, c.packed = 0, outer, false
	return taken
}

// Take returns the label of result i of the latest call, and clears it.
func (c *Context) Take(i int) Label {
	l := c.Out[i]
	c.Out[i] = 0
	return l
}

// Self returns the label of a value receiver, which a wrapper made by the
// compiler may have copied from memory.
func Self[T any](c *Context, mask Label, _ *T) Label {
	if mask == 0 || c.recvType == nil {
		return c.Recv & mask
	}
	return c.self(layoutFor[T]())
}

func (c *Context) self(t *layout) Label {
	dynamic := c.recvType
	switch {
	case dynamic == t:
		return c.Recv
	case dynamic.kind == reflect.Pointer && dynamic.elem() == t:
		return c.gather(c.recvData, t, true)
	}
	// The method is promoted from an embedded field. The caller keeps the receiver alive.
	c.UseAll(c.Recv)
	c.walkInterface(dynamic, *(*unsafe.Pointer)(unsafe.Pointer(&c.recvData)), embedded)
	return 0
}

// Pack returns the label to pass for a list of variadic arguments.
func (c *Context) Pack(args ...Label) Label {
	c.packed = true
	return c.Bundle(args...)
}

// Spread returns the label to pass for a slice of variadic arguments.
func (c *Context) Spread(l Label) Label {
	c.packed = false
	return l
}

// Unpack returns the label of a variadic parameter, and labels its elements if the call made the slice.
func Unpack[E any](c *Context, args []E, mask, l Label) Label {
	packed := c.packed
	if c.packed = false; !packed || mask == 0 {
		return l
	}
	MadeSlice(c, args, partsOf(l)...)
	return 0
}

// harmless holds the code of uninstrumented function values that have no effect.
var harmless sync.Map

// Harmless records that calling f has no effect.
func Harmless[F any](f F) {
	if code := codeOf(f); code != 0 {
		if _, ok := harmless.Load(code); !ok {
			harmless.Store(code, true)
		}
	}
}

// CalledFunc records the effect of a call of an uninstrumented function value.
func CalledFunc[F any](c *Context, f F) {
	if c.oldest != 0 {
		if _, ok := harmless.Load(codeOf(f)); !ok {
			c.Effect()
		}
	}
}

func codeOf[F any](f F) uintptr {
	if closure := *(**uintptr)(unsafe.Pointer(&f)); closure != nil {
		return *closure
	}
	return 0
}
