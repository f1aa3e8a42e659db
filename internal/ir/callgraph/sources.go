package callgraph

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Source is where a function, a thunk or an interface value comes from.
// Exactly one of Func, Type, Call and Var is set.
type Source struct {
	Func  *ssa.Function // a function or a closure
	Type  types.Type    // a value of this type, converted to an interface
	Call  *ssa.Call     // a result of a function with no body here, such as lazy.Delay
	Index int           // which result
	Var   *types.Var    // a variable of another package
}

// Sources lists what a value may be.
type Sources struct {
	List    []Source
	Unknown bool // it may also be something else
}

// Sources returns what a function, thunk or interface value may be. For a
// pointer, slice, map or channel of such values, it speaks of the elements.
func (g *Graph) Sources(v ssa.Value) Sources {
	f := g.valueFlow()
	n := f.value(v)
	if n == nil || !f.complete {
		return Sources{Unknown: true}
	}
	return Sources{n.sources, n.unknown}
}

// ResultSources returns what a result of fn may be.
func (g *Graph) ResultSources(fn *ssa.Function, index int) Sources {
	n := g.valueFlow().result(fn, index)
	if n == nil || !g.flow.complete {
		return Sources{Unknown: true}
	}
	return Sources{n.sources, n.unknown}
}

// A flow propagates sources along assignments, whatever their order.
// Each struct field is one node, shared by all structs of its type.
type flow struct {
	pkg     *ir.Package
	graph   *Graph
	nodes   map[nodeKey]*node
	shapes  map[types.Type]shape
	boxed   typeutil.Map             // types converted to interfaces, each to its canonical form
	unnamed map[string]*types.Struct // the first struct type with no name, for each list of fields
	open    map[*ssa.Function]bool
	linked  map[link]bool
	changed []*node
	// complete stays false after an internal fault, and then nothing is known.
	complete bool
}

type nodeKey struct {
	value ssa.Value
	index int // 1 + the index of a function's result, or of a tuple's component
	field *types.Var
}

type node struct {
	sources []Source
	unknown bool
	escaped bool
	shared  bool // it stands for memory, which its copies share
	queued  bool
	succs   []*node
	calls   []ssa.CallInstruction // those that call it
}

type link struct {
	call ssa.CallInstruction
	fn   *ssa.Function
}

type shape int8

const (
	untracked shape = iota
	single          // a function, a thunk, or an interface with methods
	container       // a pointer, slice, array, map or channel that leads to one
)

func (g *Graph) valueFlow() *flow {
	if g.flow == nil {
		g.flow = &flow{
			pkg: g.pkg, graph: g, nodes: map[nodeKey]*node{}, shapes: map[types.Type]shape{},
			unnamed: map[string]*types.Struct{}, open: map[*ssa.Function]bool{}, linked: map[link]bool{},
		}
		g.flow.build()
		g.flow.propagate()
		g.flow.complete = true
	}
	return g.flow
}

func (f *flow) shapeOf(t types.Type) shape {
	s, ok := f.shapes[t]
	if ok {
		return s
	}
	f.shapes[t] = untracked // for type T []T
	_, generic := types.Unalias(t).(*types.TypeParam)
	if iface, ok := t.Underlying().(*types.Interface); ok && !generic && iface.NumMethods() > 0 && !ir.IsError(t) {
		s = single
	} else if !generic && ir.IsFunc(t) || thunkapi.IsThunk(t) {
		s = single
	} else if elem, ok := t.Underlying().(interface{ Elem() types.Type }); ok && f.shapeOf(elem.Elem()) != untracked {
		s = container
	}
	f.shapes[t] = s
	return s
}

// node returns the node of key, whose values have type t, or nil if they are not followed.
func (f *flow) node(key nodeKey, t types.Type) (n *node, isNew bool) {
	s := f.shapeOf(t)
	if s == untracked {
		return nil, false
	}
	if n = f.nodes[key]; n == nil {
		n, isNew = &node{shared: s == container}, true
		f.nodes[key] = n
	}
	return n, isNew
}

func (f *flow) value(v ssa.Value) *node {
	n, isNew := f.node(nodeKey{value: v}, v.Type())
	if !isNew {
		return n
	}
	switch v := v.(type) {
	case *ssa.Function:
		f.add(n, Source{Func: ir.Origin(v)})
	case *ssa.Global:
		if obj, ok := v.Object().(*types.Var); ok && f.pkg.Open(obj) {
			if !f.pkg.Holds(obj.Pkg()) {
				f.add(n, Source{Var: obj})
			}
			f.escape(n)
		}
	}
	return n
}

func (f *flow) result(fn *ssa.Function, i int) *node {
	n, _ := f.node(nodeKey{value: fn, index: i + 1}, fn.Signature.Results().At(i).Type())
	return n
}

// component returns the node of the i'th value of v, which need not be a tuple.
func (f *flow) component(v ssa.Value, i int) *node {
	tuple, ok := v.Type().(*types.Tuple)
	if !ok {
		return f.value(v)
	}
	n, _ := f.node(nodeKey{value: v, index: i + 1}, tuple.At(i).Type())
	return n
}

func (f *flow) field(field *types.Var) *node {
	n, isNew := f.node(nodeKey{field: field}, field.Type())
	if isNew {
		n.shared = true
		// Decoders set exported interface fields by reflection, and other code can set any.
		if f.pkg.Open(field) || field.Exported() && (types.IsInterface(field.Type()) || f.pkg.MayReflect()) {
			f.escape(n)
		}
	}
	return n
}

// copy records an assignment. A nil node stands for a place that is not followed.
func (f *flow) copy(from, to *node) {
	f.load(from, to)
	if from != nil && to != nil && from.shared && to.shared {
		f.load(to, from)
	}
}

// load records a flow in one direction only.
func (f *flow) load(from, to *node) {
	switch {
	case to == nil:
		f.escape(from)
	case from == nil:
		f.lose(to)
	default:
		from.succs = append(from.succs, to)
		f.touch(from)
	}
}

// escape records that unseen code gets hold of n's values.
func (f *flow) escape(n *node) {
	if n != nil && !n.escaped {
		n.escaped = true
		n.unknown = n.unknown || n.shared
		f.touch(n)
	}
}

// lose records that n may get any value.
func (f *flow) lose(n *node) {
	if n != nil && (!n.unknown || n.shared && !n.escaped) {
		n.unknown = true
		n.escaped = n.escaped || n.shared
		f.touch(n)
	}
}

func (f *flow) add(n *node, source Source) {
	switch {
	case n == nil || slices.Contains(n.sources, source):
	case len(n.sources) == limits.SourcesOfValue:
		f.openFunc(source.Func)
		f.markUnknown(n)
	default:
		n.sources = append(n.sources, source)
		f.touch(n)
	}
}

func (f *flow) markUnknown(n *node) {
	if !n.unknown {
		n.unknown = true
		f.touch(n)
	}
}

func (f *flow) touch(n *node) {
	if !n.queued {
		n.queued = true
		f.changed = append(f.changed, n)
	}
}

func (f *flow) propagate() {
	for len(f.changed) > 0 {
		n := f.changed[0]
		f.changed = f.changed[1:]
		n.queued = false
		for _, succ := range n.succs {
			for _, source := range n.sources {
				f.add(succ, source)
			}
			if n.unknown {
				f.markUnknown(succ)
			}
		}
		if n.escaped {
			for _, source := range n.sources {
				f.openFunc(source.Func)
			}
		}
		for _, call := range n.calls {
			f.resolve(call, n)
		}
	}
}

// openFunc records that fn has callers that are not seen.
func (f *flow) openFunc(fn *ssa.Function) {
	if fn == nil || len(fn.Blocks) == 0 || f.open[fn] {
		return
	}
	f.open[fn] = true
	for _, param := range fn.Params {
		f.lose(f.value(param))
	}
	for i := range fn.Signature.Results().Len() {
		f.escape(f.result(fn, i))
	}
}
