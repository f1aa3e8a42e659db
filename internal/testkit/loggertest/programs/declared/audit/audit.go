// Package audit keeps all notes, and decides only at the end whether to print them.
package audit

import "fmt"

// A Log is a list of notes.
type Log struct {
	keep  bool
	tag   string
	notes *[]string
}

// New returns a log that prints its notes or drops them.
func New(keep bool) Log { return Log{keep: keep, notes: new([]string)} }

// Keeps reports whether the notes will be printed.
func (l Log) Keeps() bool { return l.keep }

// Wanted reports the same, in a way that is not inferred.
func Wanted(l Log) bool { return fmt.Sprint(l.keep) == "true" }

// Tagged returns a log whose notes have a tag.
func (l Log) Tagged(tag string) Log {
	l.tag = tag
	return l
}

// Note adds a note.
func (l Log) Note(text string) { *l.notes = append(*l.notes, l.tag+text) }

// Flush prints the notes, if they are kept.
func (l Log) Flush() {
	if l.keep {
		fmt.Println(*l.notes)
	}
}
