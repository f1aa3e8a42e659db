// Package instrument rewrites Go source so that it reports to package hook.
//
// It changes function bodies and initializers only: no type, signature or line
// number. A declaration that cannot be instrumented is left as it is, and is
// then treated like any library: all that reaches it is used.
//
// # An example
//
// The function
//
//	func grow(l *list, n int) {
//		l.next = span(n + 1)
//	}
//
// becomes
//
//	func grow(l *list, n int) {
//		_lvc, _lv1 := _lvh.Enter(0x8200)         // the context, and the mask
//		var _lv2_l _lvh.Label = _lvc.In[0]&_lv1  // the twin of l
//		var _lv3_n _lvh.Label = _lvc.In[1]&_lv1  // the twin of n
//		{
//			_lv4 := _lvc.Begin(1)    // a value of site 1 begins
//			_lvc.Use(_lv3_n)         // the addition needs n
//			_lvc.In[0] = 0           // the sum came from no site
//			_lvc.Call()
//			_lv5 := span((n + 1))
//			_lv6 := _lvc.End(_lv4)   // the label of the result
//			_lvc.Use(_lv2_l)         // selecting a field needs l
//			_lvh.Within(_lvc, &(*l)) // and the struct that l points to
//			_lvc.StoreWord(_lvh.Pointer(&l.next), _lv6)
//			l.next = _lv5
//		}
//	}
//
// Not shown are the line directive before each statement, and the "_ = x" after
// each declaration. The result of span is only stored, so it is not used yet. Its
// label waits in shadow memory for whoever reads l.next.
//
// Every statement is treated so. First come its calls, in order, each bound to a
// temporary. Then comes the hook's bookkeeping. Last comes the statement itself,
// with the temporaries in place of the calls. That follows the order in which the
// gc compiler evaluates, which programs rely on even where the language leaves it
// open. No type needs to be spelled. And what is left of an expression has no
// effect, so the bookkeeping may evaluate it again to find an address.
//
// # Words
//
//   - A site is a call that could be delayed: its result is an argument, or goes
//     into a variable, field, element or channel. A value is one evaluation of it.
//   - A label travels beside a piece of data, and says which value it came from.
//     A struct or array has a bundle of labels, one for each part.
//   - To use a label is to record that the program really needs the data.
//   - To hand data over is to give it to code that is not instrumented, called a
//     library. All labels that the library may reach, to some depth, are used.
//   - A variable or field is exposed if a library may read it unasked.
//   - A twin is a variable that holds the label of a local. A resident is a local
//     without one, mostly since a pointer may reach it. Its label is in shadow memory.
//   - The context is the hook's state for one goroutine. It carries labels across
//     calls. The mask is 0 if the caller was a library, and so passed none.
//   - An operand is what is left of an expression once its calls have been emitted.
//     To pin it is to copy it to a temporary. To flush it is to emit the
//     bookkeeping that must come right before it.
//   - A location is an operand that has not been read yet, so it may still be
//     assigned to. Its kind says where its label is kept.
//
// The shorter examples in this package write c for the context, and leave out most bookkeeping.
package instrument
