package hook

import "sync/atomic"

// Thunk counts a thunk made at a site, and returns a body that counts its forcing.
func Thunk[F ~func() T, T any](site uint32, body F) F {
	if !made(site, body == nil) {
		return body
	}
	return func() T {
		defer force(site, 1).end()
		return body()
	}
}

// Thunk0 is like Thunk, for a body without a result.
func Thunk0[F ~func()](site uint32, body F) F {
	if !made(site, body == nil) {
		return body
	}
	return func() {
		defer force(site, 0).end()
		body()
	}
}

// Thunk2 is like Thunk, for a body with two results.
func Thunk2[F ~func() (T, U), T, U any](site uint32, body F) F {
	if !made(site, body == nil) {
		return body
	}
	return func() (T, U) {
		defer force(site, 2).end()
		return body()
	}
}

func made(site uint32, isNil bool) bool {
	c := Current()
	if isNil || int(site) >= len(thunks) {
		return false
	}
	c.Work += AllocationWork
	atomic.AddUint64(&thunks[site].Made, 1)
	if c.forcing == site+1 {
		atomic.StoreUint64(&thunks[site].Recursive, 1)
	}
	return true
}

// A forcing is the run of a thunk's body.
type forcing struct {
	c               *Context
	site, outerSite uint32
	results         int
	current         Label
	work, thunkWork uint64
	outerTaken      bool
}

// force starts a body. Its result is shared by all who force the thunk, so what
// it uses and does is not charged to the one who came first.
func force(site uint32, results int) forcing {
	c := Current()
	atomic.AddUint64(&thunks[site].Forced, 1)
	f := forcing{c, site, c.forcing, results, c.current, c.Work, c.ThunkWork, c.CallFunc(TagOf("", 0, results), 0)}
	c.forcing, c.current = site+1, 0
	return f
}

func (f forcing) end() {
	c := f.c
	c.Returned(f.outerTaken)
	for i := range f.results {
		c.UseAll(c.Take(i))
	}
	c.Work, c.ThunkWork = f.work, c.ThunkWork+c.Work-f.work
	atomic.AddUint64(&thunks[f.site].Work, c.ThunkWork-f.thunkWork)
	c.forcing, c.current = f.outerSite, f.current
}
