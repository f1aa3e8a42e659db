package heat

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/summary/ordinary"
)

// This file tells how the place of a block in its function changes the heat.

// A place is what surrounds a block.
type place struct {
	aside   *Heat  // set if the block comes before or after a server's loop
	loops   []turn // the outermost first
	failure *Heat  // set if the block runs only on the way to, or from, a failure
	refuses bool   // that failure is a routine refusal
	exits   bool   // that failure ends the program
}

// A turn is one loop, with the heat that it gives.
type turn struct {
	pace pace
	heat Heat
}

// A pace is what makes a loop go round.
type pace int

const (
	byItems      pace = iota // a collection or a counter
	byStream                 // anything else, such as the lines of a reader
	byMessages               // what a channel brings
	byTimer                  // a ticker or a sleep, as between the tries of one request
	byTimerAlone             // likewise, and however often it is started: in the background, or in a select's case for a timer
)

// apply returns the heat at p, in a function that has the given one.
func (p place) apply(h Heat) Heat {
	if h.Level == InTests {
		return h
	}
	if p.aside != nil && h.Level > SetUp {
		h = *p.aside
	}
	for _, loop := range p.loops {
		switch {
		case loop.pace == byItems:
			h = overItems(h, loop.heat)
		case loop.pace == byTimerAlone && h.Level == Hot, h.Level != Hot && (h.Level != AtInit || loop.pace != byStream):
			h = loop.heat
		}
	}
	switch {
	case p.failure == nil || h.Level <= Once:
		return h
	case p.exits:
		return Heat{Level: Once, Cause: "the program ends, or panics, after it", Pos: p.failure.Pos}
	}
	return *p.failure
}

// overItems returns the heat in a loop over items. Those of a set-up, such as its options, are few.
func overItems(outside, loop Heat) Heat {
	switch outside.Level {
	case Once, OnTimer, Unknown:
		loop.Presumed = outside.Level == Unknown
		return loop
	case AtInit:
		outside.Level = SetUp
	}
	return outside
}

func (e *Estimator) placeOf(b *ssa.BasicBlock) place {
	p, known := e.places[b]
	if known || e.pkg.IR.Skipped(b.Parent()) {
		return p
	}
	p.loops = e.turnsAround(b)
	if server := e.serverLoop(b.Parent()); server != nil && !server.Contains(b) {
		p.aside = &Heat{Level: SetUp, Cause: ir.FuncName(b.Parent()) + " leads to it outside its server's loop", Pos: posOf(server.Header)}
	}
	if failure := e.pkg.Paths.Failure(b); failure != ordinary.NoFailure {
		p.failure = &Heat{Level: AfterFailure, Cause: "a failing path of " + ir.FuncName(b.Parent()) + " leads to it", Pos: posOf(b)}
		p.refuses, p.exits = failure == ordinary.Refusal, failure == ordinary.Exit
	}
	e.places[b] = p
	return p
}

// turnsAround returns the loops around b. A select's case for a timer takes the place of those that are around the select.
func (e *Estimator) turnsAround(b *ssa.BasicBlock) (turns []turn) {
	wait := timerAhead(b)
	for loop := e.pkg.IR.Graph(b.Parent()).Loop(b); loop != nil; loop = loop.Parent {
		if wait == nil || !loop.Contains(wait.Block()) {
			turns = slices.Insert(turns, 0, e.turnOf(loop))
		}
	}
	if wait != nil {
		fired := Heat{Level: OnTimer, Cause: "a timer in " + ir.FuncName(b.Parent()) + " leads to it", Pos: wait.Pos()}
		turns = slices.Insert(turns, 0, turn{byTimerAlone, fired})
	}
	return turns
}

// timerAhead returns the select in whose case for a timer b stands, or nil.
func timerAhead(b *ssa.BasicBlock) *ssa.Select {
	for _, branch := range ir.Branches(b) {
		test, ok := branch.If.Cond.(*ssa.BinOp)
		if !ok || !branch.Taken {
			continue
		}
		chosen, isResult := test.X.(*ssa.Extract)
		index, isConst := test.Y.(*ssa.Const)
		if !isResult || !isConst || chosen.Index != 0 {
			continue
		}
		if wait, ok := chosen.Tuple.(*ssa.Select); ok && isTime(ir.Elem(wait.States[index.Int64()].Chan.Type())) {
			return wait
		}
	}
	return nil
}

func isTime(t types.Type) bool { return t != nil && stdlib.IsNamed(t, "time", "Time") }

// serverLoop returns the loop in which fn, which may be nil, waits for the messages of others.
// A function that collects answers is no server: it returns them, or makes the channel itself.
func (e *Estimator) serverLoop(fn *ssa.Function) *ir.Loop {
	server, known := e.servers[fn]
	if known || fn == nil || !onlyFails(fn.Signature) || e.pkg.IR.Skipped(fn) {
		return server
	}
	for instr := range ir.Instructions(fn) {
		if made, ok := instr.(*ssa.MakeChan); ok && isMessage(ir.Elem(made.Type())) {
			server = nil
			break
		}
		if loop := e.pkg.IR.Graph(fn).Loop(instr.Block()); loop != nil && loop.Parent == nil && e.paceOf(loop) == byMessages {
			server = loop
		}
	}
	e.servers[fn] = server
	return server
}

func (e *Estimator) turnOf(loop *ir.Loop) turn {
	t := turn{e.paceOf(loop), Heat{Level: Hot, Each: "item", Cause: "a loop in " + ir.FuncName(loop.Header.Parent()) + " leads to it", Pos: posOf(loop.Header)}}
	switch t.pace {
	case byMessages:
		t.heat.Each = "message"
	case byTimer, byTimerAlone:
		t.heat.Level = OnTimer
	}
	return t
}

func posOf(b *ssa.BasicBlock) token.Pos {
	for _, near := range slices.Concat([]*ssa.BasicBlock{b}, b.Succs) { // the test of a range has no position
		for _, instr := range near.Instrs {
			if _, isPhi := instr.(*ssa.Phi); !isPhi && instr.Pos().IsValid() {
				return instr.Pos()
			}
		}
	}
	return b.Parent().Pos()
}

func (e *Estimator) paceOf(loop *ir.Loop) pace {
	p, known := e.paces[loop.Header]
	if known {
		return p
	}
	var messages, timer bool
	for _, b := range loop.Blocks {
		skips := func(pred *ssa.BasicBlock) bool { return loop.Contains(pred) && !b.Dominates(pred) }
		if slices.ContainsFunc(loop.Header.Preds, skips) {
			continue
		}
		for _, instr := range b.Instrs {
			for _, elem := range awaited(instr) {
				messages = messages || isMessage(elem)
				timer = timer || isTime(elem)
			}
			timer = timer || sleeps(instr)
		}
	}
	switch {
	case isCounted(loop):
		p = byItems
	case messages:
		p = byMessages
	case timer && loop.Header.Parent().Signature.Results().Len() == 0:
		p = byTimerAlone
	case timer:
		p = byTimer
	default:
		p = byStream
	}
	e.paces[loop.Header] = p
	return p
}

// isCounted reports whether a loop ranges over a collection, or compares a variable of its own with a bound.
func isCounted(loop *ir.Loop) bool {
	if ir.IsIntRangeBody(loop.Header) || ir.IsIndexLoopTest(loop.Header) {
		return true
	}
	return slices.ContainsFunc(loop.Header.Instrs, func(instr ssa.Instruction) bool {
		if test, ok := instr.(*ssa.BinOp); ok && ir.IsLoopTest(loop.Header) {
			variable, ok := test.X.(*ssa.Phi)
			return ok && variable.Block() == loop.Header && ir.IsBasic(variable.Type(), types.IsInteger)
		}
		_, ranges := instr.(*ssa.Next)
		return ranges
	})
}

// awaited returns the types of what an instruction waits to receive.
func awaited(instr ssa.Instruction) (elems []types.Type) {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			elems = append(elems, ir.Elem(instr.X.Type()))
		}
	case *ssa.Select:
		for _, state := range instr.States {
			if instr.Blocking && state.Dir == types.RecvOnly {
				elems = append(elems, ir.Elem(state.Chan.Type()))
			}
		}
	}
	return elems
}

// isMessage tells data from a mere signal.
func isMessage(t types.Type) bool {
	if t == nil { // a type parameter allows several
		return false
	}
	fields, isStruct := t.Underlying().(*types.Struct)
	isEmpty := isStruct && fields.NumFields() == 0 || ir.IsBasic(t, types.IsBoolean)
	return !isEmpty && !ir.IsError(t) && !isTime(t) && !stdlib.IsNamed(t, "os", "Signal")
}

func sleeps(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && ir.StaticObject(call.Common()) != nil && stdlib.Name(ir.StaticObject(call.Common())) == "time.Sleep"
}
