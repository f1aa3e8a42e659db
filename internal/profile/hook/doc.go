// Package hook is the runtime of an instrumented program.
//
// A value is one evaluation of a site. A [Label] travels beside each piece of
// data and says which value it came from: in a twin of each local variable, in
// the goroutine's [Context] across a call, in shadow memory for all that has an
// address, and in side tables for maps and channels. When the program really
// needs the data, the hook logs that the value being evaluated used that label.
//
// In doubt, a label is used. That can only lose a suggestion.
//
// The log is a file that the process maps, so it survives any end of the
// process. The hook's own memory lies outside the Go heap, where it does
// not upset the collector's pacing.
//
// The package is compiled into the user's program from the files of [Source],
// as a part of the standard library, so it may import nothing else.
package hook
