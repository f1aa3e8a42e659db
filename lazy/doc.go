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
//
// # Printing, encoding and comparing
//
// A Thunk is forced, and stands for its value, in [fmt], [log/slog] and
// [encoding/json]. So it does in [encoding/xml] if the value has a text form;
// see [Thunk.MarshalText]. Otherwise XML fails, and [encoding/gob] always does.
// A [Fallible] is the same once it has a value, but is never forced for this.
//
// These see the Thunk and not its value, so force it first:
//   - == tells whether two are copies of one Thunk. For equal values from
//     [Ready] it may give either answer.
//   - [reflect.DeepEqual] finds any two unforced Delays equal, and one that is
//     forced different from one that is not.
//   - The JSON option omitzero drops the zero Thunk, may or may not drop
//     Ready of a zero value, and keeps every Delay. The option omitempty keeps all.
//   - The verb %w of [fmt.Errorf] does not wrap a Thunk[error].
package lazy
