package thunks

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A refSet is a small set of names. Its methods leave the receiver as it is.
type refSet []ir.Ref

func (s refSet) with(refs ...ir.Ref) refSet {
	for _, ref := range refs {
		if !slices.Contains(s, ref) {
			s = append(slices.Clip(s), ref)
		}
	}
	return s
}

func (s refSet) without(gone func(ir.Ref) bool) refSet {
	if !slices.ContainsFunc(s, gone) {
		return s
	}
	return slices.DeleteFunc(slices.Clone(s), gone)
}

// covers reports whether ref is in the set, or is reached from a member.
func (s refSet) covers(ref ir.Ref) bool { return slices.ContainsFunc(s, ref.Within) }

// under returns the set's members that are ref, or are reached from it.
func (s refSet) under(ref ir.Ref) refSet {
	return s.without(func(member ir.Ref) bool { return !member.Within(ref) })
}

func (s refSet) meets(refs []ir.Ref) bool {
	return slices.ContainsFunc(refs, func(ref ir.Ref) bool { return slices.Contains(s, ref) })
}

// origins returns the name of v, and those of all that v is a view of: the array
// under a slice, the parent of a context, the file under a reader. Variables are read at the given point.
func (c *checker) origins(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(*ssa.Slice) bool { return true })
}

// wholeOrigins is like origins, but stops at a part of a slice that moves.
func (c *checker) wholeOrigins(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(s *ssa.Slice) bool {
		return isFixed(s.Low) && (isFixed(s.High) || c.counter(c.IR.Resolve(s.High)) == nil)
	})
}

// targets is like origins, but stops at a part of a slice whose start moves, as in an arena.
func (c *checker) targets(v ssa.Value, at ssa.Instruction) refSet {
	return c.originsOf(c.IR.RefOf(v), at, func(s *ssa.Slice) bool { return isFixed(s.Low) })
}

func isFixed(bound ssa.Value) bool {
	_, constant := bound.(*ssa.Const)
	return bound == nil || constant
}

func (c *checker) originsOf(ref ir.Ref, at ssa.Instruction, through func(*ssa.Slice) bool) refSet {
	set := refSet{ref}
	for i := 0; i < len(set); i++ {
		if set[i].Path != "" {
			continue
		}
		if slice, ok := set[i].Root.(*ssa.Slice); ok && !through(slice) {
			continue
		}
		for _, v := range c.viewed(set[i].Root, at) {
			set = set.with(c.IR.RefOf(v))
		}
	}
	return set
}

// viewed returns what v is directly a view of.
func (c *checker) viewed(v ssa.Value, at ssa.Instruction) []ssa.Value {
	switch v := v.(type) {
	case *ssa.Slice:
		return []ssa.Value{v.X}
	case *ssa.TypeAssert:
		return []ssa.Value{v.X}
	case *ssa.Extract:
		if _, isCall := v.Tuple.(*ssa.Call); v.Index == 0 && isCall {
			return []ssa.Value{v.Tuple}
		}
	case *ssa.Call:
		if isView(v.Common()) {
			return v.Call.Args[:1]
		}
	case *ssa.UnOp: // a value that was read before its place was overwritten
		if cell := c.IR.CellOf(v.X); cell != nil {
			return c.valuesAt(cell, v)
		}
	case *ssa.Alloc:
		return c.valuesAt(c.IR.CellOf(v), at)
	}
	return nil
}

// valuesAt returns the values that a variable may have at an instruction.
func (c *checker) valuesAt(cell *ir.Cell, at ssa.Instruction) []ssa.Value {
	var stores []ssa.Instruction
	for _, store := range cell.Stores {
		if store.Parent() == at.Parent() {
			stores = append(stores, store)
		}
	}
	var values []ssa.Value
	for _, store := range stores {
		if value := store.(*ssa.Store).Val; !ir.IsZero(value) && c.IR.Graph(at.Parent()).ReachesAvoiding(store, at, stores...) {
			values = append(values, value)
		}
	}
	return values
}

// lenders are the methods whose result is good only until the receiver moves on, with the methods that make it do so.
var lenders = map[string][]string{
	"bytes.Buffer":  {"Reset", "Truncate"},
	"bufio.Scanner": {"Scan"},
	"bufio.Reader":  {"ReadSlice", "ReadLine", "Read", "ReadByte", "ReadBytes", "ReadString", "ReadRune", "Discard", "Reset"},
}

// cursors are the methods that move their receiver on to the next record.
var cursors = []string{"bufio.Scanner.Scan", "database/sql.Rows.Next"}

// decoders are the functions of the standard library that store through the pointers that they are given.
var decoders = []string{"Decode", "Unmarshal", "Read", "Scan", "Scanf", "Scanln", "Sscan", "Sscanf", "Sscanln", "Fscan", "Fscanf", "Fscanln"}

var loans = []string{"bytes.Buffer.Bytes", "bytes.Buffer.Next", "bufio.Scanner.Bytes", "bufio.Reader.ReadSlice", "bufio.Reader.ReadLine", "bufio.Reader.Peek"}

// isView reports whether the result of a call is a view of its first argument.
func isView(call *ssa.CallCommon) bool {
	obj := ir.StaticObject(call)
	if obj == nil || obj.Pkg() == nil || len(call.Args) == 0 {
		return ir.Builtin(call) == "append"
	}
	name, first := stdlib.Name(obj), call.Args[0].Type()
	switch lib := stdlib.Lookup(obj); {
	case isContext(first):
		return obj.Name() != "WithoutCancel" && call.Signature().Results().Len() > 0 && isContext(call.Signature().Results().At(0).Type()) && stdlib.IsStd(obj.Pkg().Path())
	case lib != nil && strings.HasPrefix(obj.Name(), "Append") && obj.Signature().Recv() == nil:
		return true
	case obj.Pkg().Path() == "bytes" && obj.Signature().Recv() == nil:
		return lib != nil && !lib.Fresh
	}
	// Such as bufio.NewScanner, json.NewDecoder and io.LimitReader.
	wraps := stdlib.IsStd(obj.Pkg().Path()) && types.IsInterface(first) && (strings.HasPrefix(obj.Name(), "New") || strings.HasSuffix(obj.Name(), "Reader"))
	return wraps || slices.Contains(loans, name)
}

func isContext(t types.Type) bool { return ir.IsNamed(t, "context", "Context") }
