// Package declared has a logger that only a declaration makes known.
package declared

import (
	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/declared/audit"
	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(level work.Level, xs []int) {
	log := audit.New(level >= work.Debug)
	defer log.Flush()
	notes(log, xs)
}

func notes(log audit.Log, xs []int) {
	log.Note("note " + work.Dump(xs))        // want -logger
	log.Tagged(work.Dump(xs)).Note("tagged") // want -logger
	if audit.Wanted(log) {
		log.Note("asked " + work.Dump(xs)) // want -logger, but not -guard
	}
}
