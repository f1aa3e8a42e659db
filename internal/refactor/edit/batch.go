package edit

import (
	"go/token"
	"slices"

	"github.com/lazyvet/lazyvet/internal/settings"
)

// A Batch finds which of many changes a new one conflicts with, without
// looking at each. The zero Batch is empty.
type Batch struct {
	changes map[int]*Change
	traces  map[trace][]int
}

// A trace is something that a change does. Two changes conflict only if one
// has a trace that the other minds.
type trace struct {
	kind traceKind
	pos  token.Pos
	name newName
}

type traceKind uint8

const (
	editsNear traceKind = iota
	importsNear
	claimsDecl
	mentionsDecl
	takesName
	needsImport
	thinsImport
	removesImport
)

var minds = [...][]traceKind{
	editsNear: {editsNear, importsNear}, importsNear: {editsNear},
	claimsDecl: {claimsDecl, mentionsDecl}, mentionsDecl: {claimsDecl}, takesName: {takesName},
	needsImport: {removesImport}, thinsImport: {thinsImport}, removesImport: {needsImport},
}

func (c *Change) traces() (list []trace) {
	const bucketBytes = 512 // any size finds the same rivals
	for _, e := range c.Edits {
		kind := editsNear
		if e.Pos == e.End && c.importEdits[Span{e.Pos, e.End}] {
			kind = importsNear
		}
		for bucket := e.Pos / bucketBytes; bucket <= e.End/bucketBytes; bucket++ {
			list = append(list, trace{kind: kind, pos: bucket})
		}
	}
	for kind, decls := range map[traceKind]map[token.Pos]bool{claimsDecl: c.claims, mentionsDecl: c.mentions} {
		for pos := range decls {
			list = append(list, trace{kind: kind, pos: pos})
		}
	}
	named := map[traceKind]map[newName]bool{takesName: c.names, needsImport: c.needs, removesImport: c.removes}
	if c.reach == settings.InFile {
		named[thinsImport] = c.thins
	}
	for kind, names := range named {
		for name := range names {
			list = append(list, trace{kind: kind, name: name})
		}
	}
	return list
}

// Put adds a change under a number, in the place of any that had it.
func (b *Batch) Put(id int, c *Change) {
	if b.changes == nil {
		b.changes, b.traces = map[int]*Change{}, map[trace][]int{}
	}
	b.changes[id] = c
	for _, t := range c.traces() {
		b.traces[t] = append(b.traces[t], id)
	}
}

// Rivals returns, in order, the numbers of the changes that c conflicts with.
func (b *Batch) Rivals(c *Change) []int {
	var ids []int
	for _, t := range c.traces() {
		for _, t.kind = range minds[t.kind] {
			ids = append(ids, b.traces[t]...)
		}
	}
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id int) bool { return !Conflict(b.changes[id], c) })
}
