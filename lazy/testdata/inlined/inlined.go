package inlined

import "github.com/lazyvet/lazyvet/lazy"

func Length(t lazy.Thunk[string]) int { return len(t.Force()) }
