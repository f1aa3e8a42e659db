// Package lazy provides values that are computed when they are first needed.
//
// A [Thunk] stands for a value. [Delay] makes one from a function, [Ready] from
// a value in hand, and [Thunk.Force] gives the value. The function, called the
// thunk's body, runs at most once, on the goroutine that first forces it; other
// goroutines wait for it. [Chain] is Delay for a body that ends in another
// thunk, and [Try] is Delay for work that can fail.
//
// Unlike with [sync.OnceValue], a force that would wait for itself does not
// hang: it panics with an error that wraps [ErrCycle].
package lazy
