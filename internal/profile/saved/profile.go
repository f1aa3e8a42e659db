// Package saved defines the laziness profile, and reads, writes and merges it.
//
// Work is counted in steps: one for a call or a turn of a loop, a few for an
// allocation, and an estimate for a call of code that was not instrumented.
package saved

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Version is the version of the format that this release writes.
const Version = 1

// A Profile says which calls of a workload made values that nobody needed.
type Profile struct {
	Version int `json:"version"`
	// Suggestions has a row for each site worth delaying, in the order picked.
	Suggestions []Suggestion `json:"suggestions"`
	Thunks      []Thunk      `json:"thunks,omitempty"`

	Commands []string `json:"commands,omitempty"` // the workloads, one for each run merged
	Values   int64    `json:"values"`             // evaluations of sites recorded
	Work     int64    `json:"work"`               // all the work done
	Partial  string   `json:"partial,omitempty"`  // why the workload did not end well
	Capped   bool     `json:"capped,omitempty"`   // recording stopped at the cap on values
	Notices  []string `json:"notices,omitempty"`

	Stacks []Stack `json:"stacks,omitempty"`
	Frames []Site  `json:"frames,omitempty"` // the sites that Stacks mention
	// Others tallies the sites that ran and are not suggested, so that a merge
	// weighs one shard's waste against another's need.
	Others []Tally `json:"others,omitempty"`
	// Sources holds the text of each file that a Site lies in, by Site.File.
	Sources map[string]string `json:"sources,omitempty"`
}

// A Site is a call in the source. Lines and columns count from 1, columns in
// bytes, and take no notice of //line directives.
type Site struct {
	// Posn is FILE:LINE:COL, with FILE relative to the directory where lazyvet
	// ran if it lies within it, and absolute otherwise.
	Posn string `json:"posn"`
	Expr string `json:"expr"` // the call, on one line, shortened if long
	// File is the package's import path, a slash and the file's name, which is
	// the same on every machine.
	File    string `json:"file"`
	Line    int    `json:"line"`
	Col     int    `json:"col"`
	EndLine int    `json:"endLine"`
	EndCol  int    `json:"endCol"`
	Func    string `json:"func"` // the enclosing declaration, such as "main.(*tree).grow"
}

// An ID names a site in a way that holds across machines.
type ID string

// ID returns the site's identity. It includes the end, since f() and f().g() start together.
func (s Site) ID() ID {
	n := strconv.Itoa
	return ID(s.File + ":" + n(s.Line) + ":" + n(s.Col) + "-" + n(s.EndLine) + ":" + n(s.EndCol))
}

// Path returns the FILE of Posn.
func (s Site) Path() string {
	return strings.TrimSuffix(s.Posn, ":"+strconv.Itoa(s.Line)+":"+strconv.Itoa(s.Col))
}

// A Suggestion is a site worth delaying.
type Suggestion struct {
	Site
	Round   int   `json:"round"`
	Created int64 `json:"created"` // values left when the site was picked
	Used    int64 `json:"used"`    // Created, less those that were unused then or became so
	Avoided int64 `json:"avoided"` // work that delaying it avoids, over all rounds
	// Potential is the work avoided by each thunk that stays unforced, when the site was picked.
	Potential int64 `json:"potential"`
	// Forced and Unforced count the thunks that would be made. Forced is below
	// Used if some values were used only within the evaluation of unused ones.
	Forced   int64 `json:"forced"`
	Unforced int64 `json:"unforced"`
	// Uncovers is the work that other suggestions avoid only because of this one.
	Uncovers int64 `json:"uncovers,omitempty"`
	// After lists the suggestions whose delay uncovers waste at this site, the largest share first.
	After []Cause `json:"after,omitempty"`
}

// A Cause is the share of a site's waste that shows only once another site is delayed.
type Cause struct {
	Site ID    `json:"site"`
	Work int64 `json:"work"`
}

// CompareCauses puts the largest share first.
func CompareCauses(a, b Cause) int {
	return cmp.Or(cmp.Compare(b.Work, a.Work), cmp.Compare(a.Site, b.Site))
}

// A Stack is the wasted work done directly within a chain of sites.
type Stack struct {
	// Frames indexes Profile.Frames, innermost first. Recursion is folded, so no site comes twice.
	Frames []int `json:"frames"`
	Pick   ID    `json:"pick"` // the suggestion that avoids this work
	Values int64 `json:"values"`
	Work   int64 `json:"work"`
}

// A Tally counts the values of a site that is not suggested.
type Tally struct {
	Site    ID    `json:"site"`
	Created int64 `json:"created"`
	Effect  bool  `json:"effect,omitempty"` // an evaluation had an effect
}

// A Thunk is a site that makes thunks: a call of lazy.Delay, sync.OnceValue or their kin.
type Thunk struct {
	Site
	Kind   string `json:"kind"` // the function called, such as "lazy.Delay"
	Made   int64  `json:"made"`
	Forced int64  `json:"forced"`
	Work   int64  `json:"work"` // done by the bodies that ran
	// Recursive is set if a body made another thunk of this site, as in a stream.
	Recursive bool `json:"recursive,omitempty"`
	Pays      bool `json:"pays"`
}

// Ranked returns the suggestions by their Worth, the most first.
func (p *Profile) Ranked() []Suggestion {
	return slices.SortedFunc(slices.Values(p.Suggestions), func(a, b Suggestion) int {
		if v := cmp.Compare(b.Worth(), a.Worth()); v != 0 {
			return v
		}
		return cmp.Compare(a.key(), b.key())
	})
}

// SourceLine returns the line of source that a site starts on, or "" if the profile lacks it.
func (p *Profile) SourceLine(s Site) string {
	n := 0
	for line := range strings.Lines(p.Sources[s.File]) {
		if n++; n == s.Line {
			return strings.TrimRight(line, "\r\n")
		}
	}
	return ""
}
