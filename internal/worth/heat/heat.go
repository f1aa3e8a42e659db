// Package heat estimates how often code runs, from the call graph of its package.
//
//	func NewServer() *Server { s := load(); go s.serve(); return s }
//	func (s *Server) serve() {
//		for msg := range s.inbox {
//			if err := s.handle(msg); err != nil {
//				s.drop(msg)
//			}
//		}
//	}
//
// Heat starts at the entries: main, init, and the functions that unseen code may call. There,
// and only there, a signature or a name decides, so NewServer is [SetUp]. It then flows along
// calls, and the place of a call may change it: load and serve are SetUp too, the loop over
// messages makes handle [Hot], and drop runs [AfterFailure]. The hottest way to a function counts.
// Calls from tests count only where there is no other.
//
// It is a guess, which decides what is reported and in which order. No fix rests on it.
package heat

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary"
)

// A Level says how often code runs.
type Level int

// The levels, from cold to hot.
const (
	InTests      Level = iota // only tests run it
	AtInit                    // once, while the package is initialized
	Once                      // a few times at most, on the way from main
	AfterFailure              // once something has gone wrong
	SetUp                     // when something long-lived is started, configured or ended
	OnTimer                   // each time that a timer fires
	Unknown                   // as often as code that is out of sight calls it
	Hot                       // for each request, message or item

	levels
)

// A Heat is a level with its cause.
type Heat struct {
	Level Level
	// Each is, for hot code, what it runs for: "request", "message" or "item".
	Each string
	// Presumed means that the code is hot only by a loop over items, in a function that may itself run seldom.
	Presumed bool
	// Cause is a clause, such as "NewServer is named for set-up or teardown". It speaks of the code at Pos.
	Cause string
	Pos   token.Pos
}

// When completes "it runs ...".
func (h Heat) When() string {
	return [levels]string{
		InTests: "in tests", AtInit: "at the program's start", Once: "once or a few times", AfterFailure: "after a failure",
		SetUp: "at set-up or teardown", OnTimer: "on a timer", Unknown: "any number of times", Hot: "for each " + h.Each,
	}[h.Level]
}

// outranks reports whether h is hotter than other, or as hot and more certain.
func (h Heat) outranks(other Heat) bool {
	return h.Level > other.Level || h.Level == other.Level && other.Presumed && !h.Presumed
}

// An Estimator answers for one package. It works on first use, and is not safe for concurrent use.
type Estimator struct {
	pkg *summary.Package
	// ways has, for each function, the first way that was found to it at each level.
	// All are kept, since a loop heats work on the way from main, and not that of a set-up.
	ways    map[*ssa.Function]*[levels]*Heat
	places  map[*ssa.BasicBlock]place
	paces   map[*ssa.BasicBlock]pace // by the header of a loop
	servers map[*ssa.Function]*ir.Loop
}

// NewEstimator returns an estimator.
func NewEstimator(pkg *summary.Package) *Estimator {
	return &Estimator{
		pkg: pkg, places: map[*ssa.BasicBlock]place{}, paces: map[*ssa.BasicBlock]pace{}, servers: map[*ssa.Function]*ir.Loop{},
	}
}

// Of returns the heat of an instruction. That of a refusal is [AfterFailure].
func (e *Estimator) Of(instr ssa.Instruction) Heat {
	return e.hottest(instr.Parent(), e.placeOf(instr.Block()))
}

// OfRefusal reports whether an instruction is part of a routine refusal in hot code, and returns that heat.
func (e *Estimator) OfRefusal(instr ssa.Instruction) (Heat, bool) {
	at := e.placeOf(instr.Block())
	if !at.refuses {
		return Heat{}, false
	}
	at.failure = nil
	h := e.hottest(instr.Parent(), at)
	return h, h.Level == Hot
}

func (e *Estimator) hottest(fn *ssa.Function, at place) Heat {
	if e.ways == nil {
		e.spread()
	}
	if e.ways[fn] == nil { // it was too large to analyze
		return at.apply(unseenCallers(fn))
	}
	best := Heat{Level: -1}
	for _, way := range e.ways[fn] {
		if way == nil {
			continue
		}
		if h := at.apply(*way); !best.outranks(h) {
			best = h
		}
	}
	return best
}
