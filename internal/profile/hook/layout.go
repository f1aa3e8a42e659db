package hook

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A layout is what the hook needs to know of a type.
type layout struct {
	typ  reflect.Type
	key  unsafe.Pointer
	kind reflect.Kind
	size uintptr

	parts []part // of a struct, or of an array of at most maxParts elements
	// height counts the structs and arrays that start at the same address, this one included.
	height     uintptr
	hasRefs    bool // it leads to other memory that may have labels
	direct     bool // an interface holds it in its data word
	hasMethods bool
	origin     origin
	elemCache  atomic.Pointer[layout]

	selfContained atomic.Bool // its methods touch nothing but itself and their arguments
}

type part struct {
	*layout
	offset   uintptr
	hidden   origin // of an unexported field
	embedded bool
	// linksLibrary is set if the field refers to another struct of its package, or to an interface with methods.
	linksLibrary bool
}

// An origin tells whether a package is instrumented. It is nil for no package.
type origin = *atomic.Bool

var origins sync.Map

func isLibrary(o origin) bool { return o != nil && !o.Load() }

func originOf(path string) origin {
	if path == "" {
		return nil
	}
	o, _ := origins.LoadOrStore(path, new(atomic.Bool))
	return o.(origin)
}

// Instrumented is called by each instrumented package, with a struct that has an unexported field.
func Instrumented(sample any) bool {
	originOf(reflect.TypeOf(sample).Field(0).PkgPath).Store(true)
	return true
}

var (
	layouts       sync.Map
	recentLayouts [1 << 12]atomic.Pointer[layout]
)

func layoutFor[T any]() *layout { return layoutOf(reflect.TypeFor[T]()) }

func layoutOf(t reflect.Type) *layout {
	key := dataWord(t)
	recent := &recentLayouts[uint64(uintptr(key))*0x9e3779b97f4a7c15>>52]
	if l := recent.Load(); l != nil && l.key == key {
		return l
	}
	known, ok := layouts.Load(t)
	if !ok {
		known, _ = layouts.LoadOrStore(t, newLayout(t))
	}
	recent.Store(known.(*layout))
	return known.(*layout)
}

func newLayout(t reflect.Type) *layout {
	l := &layout{typ: t, key: dataWord(t), kind: t.Kind(), size: t.Size(), origin: originOf(t.PkgPath())}
	l.hasMethods = t.NumMethod() > 0
	switch l.kind {
	case reflect.Pointer, reflect.Map, reflect.Chan:
		l.hasRefs, l.direct = true, true
	case reflect.Func, reflect.UnsafePointer:
		l.direct = true
	case reflect.Slice, reflect.Interface:
		l.hasRefs = true
	case reflect.Struct:
		for i := range t.NumField() {
			f := t.Field(i)
			l.addPart(part{layoutOf(f.Type), f.Offset, originOf(f.PkgPath), f.Anonymous, links(t, f.Type)})
		}
	case reflect.Array:
		for i := range min(t.Len(), maxParts) {
			l.addPart(part{layout: l.elem(), offset: uintptr(i) * l.elem().size})
		}
		if t.Len() > maxParts {
			l.parts = nil
		}
	}
	// A builder or a buffer is the usual io.Writer of a function that only computes.
	l.selfContained.Store(t.PkgPath() == "strings" || t.PkgPath() == "bytes")
	return l
}

func links(owner, field reflect.Type) bool {
	for field.Name() == "" && (field.Kind() == reflect.Pointer || field.Kind() == reflect.Slice) {
		field = field.Elem()
	}
	return field.Kind() == reflect.Struct && field.PkgPath() == owner.PkgPath() ||
		field.Kind() == reflect.Interface && field.NumMethod() > 0
}

func (l *layout) addPart(p part) {
	l.parts = append(l.parts, p)
	l.hasRefs = l.hasRefs || p.hasRefs
	l.direct = l.direct || p.direct && p.size == l.size
	if p.offset == 0 && p.size > 0 {
		l.height = p.height + 1
	}
}

func (l *layout) elem() *layout {
	e := l.elemCache.Load()
	if e == nil {
		e = layoutOf(l.typ.Elem())
		l.elemCache.Store(e)
	}
	return e
}

// hasLibraryMethods reports whether some methods of the type may be uninstrumented.
func (l *layout) hasLibraryMethods() bool {
	for _, p := range l.parts {
		if p.embedded && (p.kind == reflect.Interface || isLibrary(p.base().origin)) {
			return true
		}
	}
	return isLibrary(l.origin)
}

// base returns what a pointer points to, or else the type itself.
func (l *layout) base() *layout {
	if l.kind == reflect.Pointer {
		return l.elem()
	}
	return l
}

func (l *layout) aggregate() bool { return l.kind == reflect.Struct || l.kind == reflect.Array }

// dataWord returns the second word of an interface.
func dataWord(x any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(&x))[1] }

var escapee struct {
	never bool
	x     any
}

// escape keeps what x points to off the stack, where its address could change.
func escape[T any](x T) T {
	if escapee.never {
		escapee.x = x
	}
	return x
}
