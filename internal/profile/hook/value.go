package hook

import "sync/atomic"

// A Label says where data came from. It is 0 for nowhere of interest, the
// index of a [Value], or a bundle.
type Label uint32

// An Evaluation is a value that has begun, with what is needed to end it.
type Evaluation struct {
	label, parent, oldest Label
	work                  uint64
}

// Begin starts an evaluation of a site. Past the cap it records nothing, while
// the uses of earlier values still count.
func (c *Context) Begin(site uint32) Evaluation {
	if c.nextValue == c.endValue && !c.moreValues() {
		return Evaluation{}
	}
	e := Evaluation{c.nextValue, c.current, c.oldest, c.Work}
	c.nextValue++
	v := &values[e.label]
	v.Site, v.Parent = site, e.parent
	c.current, c.latest, c.oldest = e.label, e.label, e.label
	return e
}

func (c *Context) moreValues() bool {
	first, ok := take(&header.Values, ValueChunk, header.MaxValues)
	if !ok {
		if c.WorkAtCap == 0 {
			c.WorkAtCap = c.Work + c.ThunkWork
			note(ValuesFull)
		}
		return false
	}
	owners[first/ValueChunk] = c
	c.nextValue, c.endValue = Label(max(first, 1)), Label(first+ValueChunk)
	return true
}

// End finishes an evaluation whose call has one result, and returns the result's label.
func (c *Context) End(e Evaluation) Label {
	result := c.Take(0)
	if e.label == 0 {
		return result
	}
	c.finish(e)
	if result == 0 {
		return e.label
	}
	return c.wrap(e.label, result)
}

// EndAll finishes an evaluation whose call has n results, and leaves their labels in Out.
func (c *Context) EndAll(e Evaluation, n int) {
	if e.label == 0 {
		return
	}
	c.finish(e)
	for i, result := range c.Out[:n] {
		inner, parts := split(result)
		label := e.label
		if inner != 0 { // a record has room for one inner value only
			if c.nextValue == c.endValue && !c.moreValues() {
				c.useValue(inner)
			} else {
				label = c.nextValue
				c.nextValue++
				values[label] = Value{Site: OneResult | Finished, Parent: e.label, Inner: inner}
			}
		}
		c.Out[i] = c.join(label, parts)
	}
}

func (c *Context) finish(e Evaluation) {
	if c.current != e.label { // a panic was recovered, and what came before it is forgotten
		c.oldest = 0
	}
	v := &values[e.label]
	v.Work = float32(int64(c.Work - e.work))
	v.Site |= Finished
	if c.oldest < e.label {
		v.Site |= HadEffect
	}
	c.current, c.oldest = e.parent, min(c.oldest, e.oldest)
}

// wrap returns the label of value v, whose result has the given label.
func (c *Context) wrap(v, result Label) Label {
	inner, parts := split(result)
	values[v].Inner = inner
	return c.join(v, parts)
}

// Use records that the data with this label is needed, though not its fields or elements.
func (c *Context) Use(l Label) {
	if l != 0 {
		c.use(l)
	}
}

func (c *Context) use(l Label) {
	if l&isBundle != 0 {
		if l, _ = split(l); l == 0 {
			return
		}
	}
	if last := values[l].User; last != Pinned && (last != c.current || last == 0) {
		c.useValue(l)
	}
}

func (c *Context) useValue(l Label) {
	v := &values[l]
	// A use by an ancestor can vanish only along with the value itself.
	byAncestor := c.current == 0 || c.current == v.Parent || l > c.current && l/ValueChunk == c.latest/ValueChunk
	if byAncestor || c.nextUse == c.endUse && !c.moreUses() {
		v.User = Pinned
		return
	}
	uses[c.nextUse] = Use{l, c.current}
	c.nextUse++
	if last := v.User; last != Pinned { // must not undo another goroutine's pin
		atomic.CompareAndSwapUint32((*uint32)(&v.User), uint32(last), uint32(c.current))
	}
}

func (c *Context) moreUses() bool {
	first, ok := take(&header.Uses, useChunk, header.MaxUses)
	if !ok {
		note(RoomFull)
		return false
	}
	c.nextUse, c.endUse = uint32(first), uint32(first+useChunk)
	return true
}
