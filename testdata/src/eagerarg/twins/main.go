// With no guard to be had, the callee is given the means to do the work.
package main

import (
	"fmt"

	"example/eagerarg/twins/opaque"
	"example/eagerarg/work"
)

type batch struct{ xs []int }

func (b *batch) String() string { return work.Dump(b.xs) }

type failure struct{ batch }

func (f *failure) Error() string { return "failure" }

const badVerb = "%!s"

func handle(l *opaque.Logger, s *opaque.Store, b *batch, f *failure) string {
	l.Debug(work.Dump(b.xs))               // want "eagerarg"
	l.Trace(work.Dump(b.xs))               // want "eagerarg"
	l.Verbose(work.Dump(b.xs))             // want `eagerarg.*-fix may mend it: a guard needs a level test`
	l.Debugf("%d%% of %s", 5, b.String())  // want "eagerarg"
	l.Debugf("%T", b.String())             // want `eagerarg.*-fix may mend it: a guard needs a level test`
	l.Debugf(badVerb, b.String())          // want `eagerarg.*-fix may mend it: a guard needs a level test`
	l.Debugf("%s", f.String())             // want "eagerarg"
	return s.GetOr("key", work.Dump(b.xs)) // want "eagerarg"
}

func main() {
	for i := range 2 {
		b := batch{work.Data(i)}
		fmt.Println(handle(opaque.New(i == 1), opaque.NewStore(i == 1), &b, &failure{b}))
	}
}
