package stdlib

import "go/types"

// A Mark is a single fact about a function or a type. Unlike a [Func], it does
// not claim to tell all that a function does.
type Mark uint64

// The marks of functions.
const (
	Lends           Mark = 1 << iota // its result is a view of its receiver's buffer
	Reclaims                         // it may overwrite what its receiver has lent
	Advances                         // it moves its receiver on to the next record
	Finishes                         // its receiver is of no use afterwards, as after Close
	Recycles                         // others may overwrite its argument afterwards
	Fills                            // it stores through the pointers in its last argument
	Detaches                         // its result outlives the context that it is made from
	Clips                            // its result has no spare capacity
	PicksFirst                       // it returns its first argument that is not zero
	StoresOnMiss                     // it ignores its last argument if Load finds the key
	Synchronizes                     // if it touches the world at all, it may let other goroutines' writes show
	IgnoresTypes                     // the type inside an interface operand makes no difference to it
	MatchesTypes                     // it only compares that type with others
	PrintsOperands                   // it only prints its operands, unless it Fills them
	IgnoresElements                  // it takes a slice or a map, and does not look at the elements
	DropsElements                    // none of those are in its result
	HoldsValues                      // it is generic, and looks at a value no further than its constraint says
	SparesArguments                  // as a method of an [Func.Object], it neither changes nor keeps its arguments
	Atomically                       // it loads or stores what its first argument points to, atomically

	Clock          // it reads a clock or a deadline, or waits for one
	Signals        // it waits for another goroutine, or lets one go on
	Digests        // it computes a cryptographic digest
	Shuffles       // its result follows the order of a map
	SortsFully     // it sorts so that the former order leaves no trace
	OpensErrors    // it gives access to the inside of an error
	ComparesErrors // it compares errors by identity

	Borrows      // its result is an object from a pool
	Stores       // it puts its last argument in its receiver, which is safe for concurrent use
	Communicates // if it has no row, it is likely to do I/O
	Mutates      // it has no row, but is known to change what its receiver stands for
	Dumps        // it has no row, but is known to turn its operand into text

	// The marks of types.
	Immutable       // its pointers lead to nothing that changes
	Reassigned      // the library's variables of this type may be set by anyone
	Opaque          // it is read and written only as a whole
	OwnsBuffer      // its methods touch nothing that it does not own
	DecodesPlainly  // its Unmarshal methods run none of the user's code
	PrintsContents  // fmt prints what it holds, and does not call its String method
	NegativeIsDebug // it is a log level, and those below zero are for debugging
	RunsTest        // a function that takes it is a test or a benchmark
	RunsOnceEach    // a closure that takes it is run once for each that is made
)

var markNames = map[string]Mark{
	"lends": Lends, "reclaims": Reclaims, "advances": Advances, "finishes": Finishes, "recycles": Recycles,
	"fills": Fills, "detaches": Detaches, "clips": Clips, "picks-first": PicksFirst, "stores-on-miss": StoresOnMiss,
	"synchronizes": Synchronizes, "ignores-types": IgnoresTypes, "matches-types": MatchesTypes,
	"prints-operands": PrintsOperands, "immutable": Immutable, "reassigned": Reassigned, "opaque": Opaque,
	"ignores-elements": IgnoresElements, "drops-elements": DropsElements, "holds-values": HoldsValues,
	"spares-arguments": SparesArguments,
	"atomically":       Atomically, "prints-contents": PrintsContents, "negative-is-debug": NegativeIsDebug,
	"clock": Clock, "signals": Signals, "digests": Digests, "shuffles": Shuffles, "sorts-fully": SortsFully,
	"opens-errors": OpensErrors, "compares-errors": ComparesErrors,
	"borrows": Borrows, "stores": Stores, "communicates": Communicates, "mutates": Mutates, "dumps": Dumps,
	"owns-buffer": OwnsBuffer, "decodes-plainly": DecodesPlainly, "runs-test": RunsTest, "runs-once-each": RunsOnceEach,
}

// Has reports whether a function or method has a mark. fn may be nil.
func Has(fn *types.Func, mark Mark) bool {
	if fn == nil || fn.Pkg() == nil || !IsStd(fn.Pkg().Path()) {
		return false
	}
	marks := table().marks
	return (marks[Name(fn)]|marks[fn.Pkg().Path()+".*"]|marks["std."+fn.Name()])&mark != 0
}

// ObjectHas reports whether a function or type that a package declares has a mark.
func ObjectHas(obj types.Object, mark Mark) bool {
	return obj.Pkg() != nil && table().marks[obj.Pkg().Path()+"."+obj.Name()]&mark != 0
}

// TypeHas reports whether a named type, or a pointer to one, has a mark. The two have separate rows.
func TypeHas(t types.Type, mark Mark) bool {
	star := ""
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t, star = ptr.Elem(), "*"
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return false
	}
	return table().marks[named.Obj().Pkg().Path()+"."+star+named.Obj().Name()]&mark != 0
}

// enclosedWork reports whether the functions of a package act on nothing but their
// operands, and returns the work of one that reads or writes a text.
func enclosedWork(path string) (Work, bool) {
	work, ok := table().enclosed[path]
	return work, ok
}

// IsContext reports whether t is context.Context.
func IsContext(t types.Type) bool { return IsNamed(t, "context", "Context") }

// IsNamed reports whether t is the type that the package at path declares under name.
func IsNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path
}

// FormattingMethods are those by which fmt, log and slog let a value print itself.
var FormattingMethods = []string{"Format", "Error", "String", "GoString", "LogValue", "MarshalJSON", "MarshalText"}

// ChainMethods are those by which package errors lets an error answer for itself.
var ChainMethods = []string{"Is", "As", "Unwrap"}

// DecodingMethods are those by which encoding/json lets a value fill itself.
var DecodingMethods = []string{"UnmarshalJSON", "UnmarshalJSONFrom", "UnmarshalText"}

// TextMethods are the formatting methods that fmt calls for %v and %s, the preferred one first.
var TextMethods = []string{"Error", "String"}
