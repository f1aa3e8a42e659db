// Package stdlib holds all that is told of the standard library, in std.txt.
//
// It is described by a table, not by facts. Some drivers
// have no facts for it, and its bodies mislead: fmt.Sprintf writes to a pool,
// and strings.HasPrefix compares in a loop.
package stdlib

import "go/types"

// A Func describes a library function. Unless it says otherwise, the function
// reads all that its arguments reach, calls those that are functions, and
// changes nothing. Its results point to new memory, and to all that its arguments reach.
//
// Parameters are numbered from zero, the receiver first.
type Func struct {
	Work  Work
	World World

	// What it does besides.
	Writes    []int      // parameters through which it may change all that they reach, and keep the others there
	Reads     []Variable // the library's variables that it reads, and that a program may set
	Invokes   []Invoke   // methods that it calls on its arguments
	Tries     []Invoke   // methods that it prefers to those, if an argument has them
	Wraps     bool       // the methods of its result work on its first argument
	Relay     string     // a method that it calls on what its receiver was made to wrap
	Decodes   bool       // it fills all that its last argument reaches, by reflection
	Formats   bool       // it calls the [FormattingMethods] of its arguments
	Unwraps   bool       // it calls the [ChainMethods] of its first argument, and of all that this wraps
	HandsOver bool       // it runs code that is out of sight, such as a log handler, which may keep its arguments
	Spawns    bool       // it starts a goroutine, which has its arguments
	Panics    bool       // it may panic on bad input, as an index does
	Must      bool       // it is called in order to panic on bad input
	Fails     bool       // its result is always an error
	Exits     bool       // it does not return

	// What it is known not to do.
	Sets     []int     // those of Writes behind whose pointers it changes nothing that others can reach
	Appends  bool      // its result is new memory, or that of the parameter that it sets
	Borrows  bool      // it keeps copies of its arguments' elements, and no pointer to them
	Fresh    bool      // its result is new memory, which holds at most copies of its arguments' elements
	Shallow  bool      // it does not look behind the pointers in its arguments
	Setting  string    // the one field of its receiver that can change
	Object   bool      // its result's methods touch nothing but the result and their arguments
	Alone    bool      // no other code runs meanwhile, though it acts
	Iterator Iteration // what ranging over its result does
}

// CallsBack reports whether the function may call methods of what it is given.
func (f *Func) CallsBack() bool {
	return f.Formats || f.Unwraps || f.Decodes || f.Invokes != nil || f.Relay != ""
}

// LetsOthersRun reports whether code that is out of sight may run during the call.
func (f *Func) LetsOthersRun() bool {
	waits := f.Work == IO || f.World == Acts || f.World == Locks || f.World == Unlocks
	return f.HandsOver || f.Spawns || waits && !f.Alone
}

// A Variable is a package variable.
type Variable struct{ Path, Name string }

// Iteration says what kind of iterator a function returns.
type Iteration int

const (
	NoIterator Iteration = iota // a function that it returns is unknown
	Repeatable                  // it only reads what the arguments reach
	SingleUse                   // it also uses itself up
)

// An Invoke is a call of a method of an interface-typed parameter.
type Invoke struct {
	Param  int
	Method string
}

// Work is the kind of work that a function does, in order of cost.
type Work int

const (
	Trivial  Work = iota // a few instructions
	Light                // a short scan, or one small allocation
	Copies               // builds a result that grows with its input
	Prints               // formats text
	Sorts                // sorts, hashes or parses data
	Reflects             // encodes by reflection, compiles, or walks the stack
	IO                   // asks the operating system
)

// World is how a function touches what lies outside the program's variables.
type World int

const (
	Apart    World = iota // not at all
	Observes              // reads the clock, the environment, files or shared state
	Locks
	Unlocks
	Acts // does output, consumes input, or changes hidden state
)

// Lookup returns what is known of a function or method, abstract ones
// included, or nil.
func Lookup(fn *types.Func) *Func {
	if fn.Pkg() != nil && !IsStd(fn.Pkg().Path()) {
		return nil
	}
	return table().funcs[Name(fn)]
}

// Name returns "path.Func" or "path.Type.Method".
func Name(fn *types.Func) string {
	name := fn.Name()
	if recv := fn.Signature().Recv(); recv != nil {
		t := types.Unalias(recv.Type())
		if ptr, ok := t.(*types.Pointer); ok {
			t = types.Unalias(ptr.Elem())
		}
		owner := "interface"
		if named, ok := t.(*types.Named); ok {
			owner = named.Obj().Name()
		}
		name = owner + "." + name
	}
	if fn.Pkg() == nil {
		return "builtin." + name
	}
	return fn.Pkg().Path() + "." + name
}
