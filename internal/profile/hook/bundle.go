package hook

import "slices"

// A bundle is the label of a struct or small array that is held by value. It
// is an index into bundles, where it has one of two forms, and never changes:
//
//	isBundle|n, then the labels of its first n parts
//	a value that the whole came from, then a bundle of the first form
const isBundle Label = 1 << 31

var (
	bundles     []Label
	bundleWords uint64
)

// split returns the value that the whole came from, and the bundle of its parts. Either may be 0.
func split(l Label) (value, parts Label) {
	if l&isBundle == 0 {
		return l, 0
	}
	at := l &^ isBundle
	if bundles[at]&isBundle != 0 {
		return 0, l
	}
	return bundles[at], bundles[at+1]
}

// join is the inverse of split.
func (c *Context) join(value, parts Label) Label {
	if value == 0 || parts == 0 {
		return value | parts
	}
	if l := c.intern(value, []Label{parts}); l != 0 {
		return l
	}
	c.UseAll(parts)
	return value
}

func partsOf(l Label) []Label {
	if _, l = split(l); l == 0 {
		return nil
	}
	at := l &^ isBundle
	return bundles[at+1:][:bundles[at]&^isBundle]
}

// Bundle returns the label of a struct or array whose parts have the given labels.
func (c *Context) Bundle(parts ...Label) Label {
	for len(parts) > 0 && (parts[len(parts)-1] == 0 || len(parts) > maxParts) {
		c.UseAll(parts[len(parts)-1])
		parts = parts[:len(parts)-1]
	}
	if len(parts) == 0 {
		return 0
	}
	l := c.intern(isBundle|Label(len(parts)), parts)
	if l == 0 {
		for _, part := range parts {
			c.UseAll(part)
		}
	}
	return l
}

// intern stores a bundle, unless a recent one is the same. It returns 0 if there is no room.
func (c *Context) intern(head Label, rest []Label) Label {
	hash := head
	for _, word := range rest {
		hash = (hash + word) * 0x9e3779b1
	}
	recent := &c.recent[hash>>24]
	if at := *recent &^ isBundle; *recent != 0 && bundles[at] == head && slices.Equal(bundles[at+1:][:len(rest)], rest) {
		return *recent
	}
	size := Label(1 + len(rest))
	if c.endBundle-c.nextBundle < size {
		first, ok := take(&bundleWords, bundleChunk, maxBundleWords)
		if !ok {
			note(RoomFull)
			return 0
		}
		c.nextBundle, c.endBundle = Label(first), Label(first+bundleChunk)
	}
	at := c.nextBundle
	c.nextBundle += size
	bundles[at] = head
	copy(bundles[at+1:], rest)
	*recent = isBundle | at
	return *recent
}

// Open uses a struct, array or interface as a whole, and returns the label of its parts alone.
func (c *Context) Open(l Label) Label {
	if l == 0 {
		return 0
	}
	return c.open(l)
}

func (c *Context) open(l Label) Label {
	value, parts := split(l)
	c.Use(value)
	return parts
}

// Part uses a struct or array, and returns the label of its field or element i.
func (c *Context) Part(l Label, i int) Label {
	if l == 0 {
		return 0
	}
	return c.part(l, i)
}

func (c *Context) part(l Label, i int) Label {
	if l = c.open(l); l != 0 {
		if at := l &^ isBundle; uint(i) < uint(bundles[at]&^isBundle) {
			return bundles[int(at)+1+i]
		}
	}
	return 0
}

// With uses a struct or array, and returns its label once part i has been replaced.
func (c *Context) With(l Label, i int, part Label) Label {
	if l|part == 0 {
		return 0
	}
	return c.with(l, i, part)
}

func (c *Context) with(l Label, i int, part Label) Label {
	if l = c.Open(l); uint(i) >= maxParts {
		c.UseAll(part)
		return l
	}
	if c.Part(l, i) == part {
		return l
	}
	var parts [maxParts]Label
	n := copy(parts[:], partsOf(l))
	parts[i] = part
	return c.Bundle(parts[:max(n, i+1)]...)
}

// UseAll records that the data with this label is needed, with all that it holds by value.
func (c *Context) UseAll(l Label) {
	if l != 0 {
		c.useAll(l)
	}
}

func (c *Context) useAll(l Label) {
	// Interfaces nest bundles without bound, and may share them.
	if parts := partsOf(c.open(l)); len(parts) > 0 && c.step(1) {
		for _, part := range parts {
			c.UseAll(part)
		}
	}
}
