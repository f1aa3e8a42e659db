// Package summary brings together what is known of each function, its cost,
// effects and demand, and carries that between packages as facts.
//
// Of a callee in another package, checks and fixes know only its summary and
// what the tables in knowledge tell. Within the package, some also walk the bodies of callees.
package summary

import (
	"fmt"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/summary/cost"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// A Summary is the fact about an exported function or method.
//
// For a method of an interface, or a variable that holds a function, it tells
// of the functions that its package puts there, and its effects are unknown besides.
type Summary struct {
	Outcome ordinary.Outcome
	Cost    cost.Cost
	Effects *effect.Effects // nil if unknown
	Demand  *demand.Demand
	// Returned describes the functions and thunks among its results.
	Returned []Returned
}

// Returned is the summary of calling, or forcing, one result of a function.
type Returned struct {
	Index   int
	Summary Summary
}

// AFact marks a Summary as a fact.
func (*Summary) AFact() {}

// LoggerDoubts is the fact about a package that, with its imports, makes the guards of some logging library unsafe.
type LoggerDoubts struct{ List loggers.Doubts }

// AFact marks LoggerDoubts as a fact.
func (*LoggerDoubts) AFact() {}

// String is a short form for tests and debugging.
func (s *Summary) String() string {
	parts := []string{s.Cost.String(), "unknown"}
	if s.Effects != nil {
		parts[1] = s.Effects.String()
	}
	if s.Outcome.Exits {
		parts = append(parts, "exits")
	}
	if s.Outcome.Fails {
		parts = append(parts, "fails")
	}
	if demand := s.Demand.String(); demand != "" {
		parts = append(parts, demand)
	}
	for _, r := range s.Returned {
		parts = append(parts, fmt.Sprintf("result %d {%s}", r.Index, &r.Summary))
	}
	return strings.Join(parts, "; ")
}
