package demand

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file finds the log messages that are likely to be dropped, though no one path shows it.

// levelByName returns the level at which a call logs an argument, if a name gives that
// level, and some implementation in sight does without the argument, or none is in sight.
//
//	log.Debugf(format, arg)           // a method of an interface
//	debugf(format, arg)               // a variable
//	level.Debug(log).Log("key", arg)  // a wrapper, whose records a filter drops
func (s *Solver) levelByName(call *ssa.CallCommon, likely callgraph.Targets, i int) loggers.Level {
	sig := call.Signature()
	if !isMessagePart(sig, i) {
		return loggers.NoLevel
	}
	level := s.levelInName(call)
	if level < loggers.Warn {
		return loggers.NoLevel
	}
	callees := likely.Callees
	if call.IsInvoke() && slices.ContainsFunc(s.CallGraph.Targets(call).Callees, isPlaceholder) {
		callees = slices.Concat(callees, s.importedImplementations(call))
	}
	inSight := slices.DeleteFunc(slices.Clone(callees), func(c callgraph.Callee) bool {
		return isPlaceholder(c) && s.Imported(c) == nil || c.Func != nil && s.Pkg.InTest(c.Func.Pos())
	})
	if len(inSight) == 0 || slices.ContainsFunc(inSight, func(c callgraph.Callee) bool { return s.NeedOf(c, i).mayGoUnused() }) {
		return level
	}
	return loggers.NoLevel
}

// isPlaceholder reports whether a callee stands for other code: it is a method of an interface, or a variable.
func isPlaceholder(c callgraph.Callee) bool {
	fn, isFunc := c.Object.(*types.Func)
	return isFunc && (ir.IsAbstract(fn) || c.Result > 0) || isVariable(c)
}

// isMessagePart reports whether a function has the shape of a logger's, and its i'th parameter is not the receiver.
func isMessagePart(sig *types.Signature, i int) bool {
	results := sig.Results()
	onlyFails := results.Len() == 1 && ir.IsError(results.At(0).Type()) && sig.Variadic()
	if results.Len() > 0 && !onlyFails || i == 0 && sig.Recv() != nil {
		return false
	}
	return sig.Variadic() || slices.ContainsFunc(ir.ParamTypes(sig), func(t types.Type) bool { return ir.IsBasic(t, types.IsString) })
}

// levelInName reads a level from the name of what is called, or of the function that made its receiver.
func (s *Solver) levelInName(call *ssa.CallCommon) loggers.Level {
	obj := ir.CalledObject(call)
	switch {
	case obj != nil && obj.Signature().Recv() != nil && names.TakesRecord(obj.Name()):
		return s.levelOfChain(ir.Args(call)[0]).Level
	case call.IsInvoke():
		return names.LevelOfMessage(obj.Name())
	case !ir.IsDynamic(call):
		return loggers.NoLevel
	}
	variable := call.Value
	if addr := ir.Loaded(variable); addr != nil {
		variable = addr
	}
	if field := ir.Field(variable); field != nil {
		return names.LevelOf(field.Name())
	}
	return names.LevelOf(variable.Name())
}

// importedImplementations lists the methods that a call through an interface may run, of the exported types
// of the direct imports. Every driver sees those. The interface's own package is left to its fact.
func (s *Solver) importedImplementations(call *ssa.CallCommon) []callgraph.Callee {
	iface, ok := call.Value.Type().Underlying().(*types.Interface)
	if !ok {
		return nil
	}
	key := methodOf{iface, call.Method}
	found, known := s.implemented[key]
	if known {
		return found
	}
	for _, pkg := range s.Pkg.Types.Imports() {
		for _, name := range pkg.Scope().Names() {
			obj, isType := pkg.Scope().Lookup(name).(*types.TypeName)
			if !isType || !obj.Exported() {
				continue
			}
			named, isNamed := obj.Type().(*types.Named)
			if !isNamed || named.TypeParams().Len() > 0 || !types.Implements(types.NewPointer(named), iface) {
				continue
			}
			method := ir.Method(types.NewPointer(named), call.Method.Pkg(), call.Method.Name())
			if callee := s.CallGraph.Declared(method); s.Imported(callee) != nil {
				found = append(found, callee)
			}
		}
	}
	s.implemented[key] = found
	return found
}

type methodOf struct {
	iface  *types.Interface
	method *types.Func
}

// filters reports whether a method such as Log may do no more with a record than test it, or hand it to another filter.
func (s *Solver) filters(p param, uses []Use) bool {
	if !names.TakesRecord(p.fn.Name()) || !isMessagePart(p.fn.Signature, p.index) {
		return false
	}
	keeps := slices.DeleteFunc(slices.Clone(uses), func(use Use) bool {
		call, isCall := use.Instr.(*ssa.Call)
		if !isCall || ir.Builtin(call.Common()) != "" {
			return is[*ssa.If](use.Instr)
		}
		i := slices.Index(ir.Args(call.Common()), use.Operand)
		return i >= 0 && s.NeedIn(call.Common(), i).Dropped
	})
	return s.FindSkip(p.value(), nil, keeps, false) != nil
}

// asPartOfMessage returns the need of a parameter that a function works into a message, which is all that it makes:
//
//	func (l *Logger) Debug(msg string, fields Fields) {
//		all := maps.Clone(l.base)
//		maps.Copy(all, fields)
//		l.write(DebugLevel, msg, all)
//	}
func (s *Solver) asPartOfMessage(p param) (Need, bool) {
	if namedLevel(p) < loggers.Warn || !isMessagePart(p.fn.Signature, p.index) {
		return Need{}, false
	}
	var message Need
	for instr := range ir.Instructions(p.fn) {
		if need, logs := s.loggedBy(instr); logs && (!message.Skipped || message.Level == need.Level) {
			message = need
		} else if s.showsOutside(instr) {
			return Need{}, false
		}
	}
	level := LogLevel{Level: ownLevel(p, message.Level > loggers.Default)}
	return Need{Skipped: true, Reason: Logging, LogLevel: level, Where: message.Where}, message.Skipped
}

// loggedBy returns the need of a call that logs at a known level.
func (s *Solver) loggedBy(instr ssa.Instruction) (Need, bool) {
	call, ok := instr.(*ssa.Call)
	if !ok || ir.Builtin(call.Common()) != "" {
		return Need{}, false
	}
	for i := range ir.Args(call.Common()) {
		if need := s.NeedAt(call, i); need.Reason == Logging && need.Level != loggers.NoLevel {
			return need, true
		}
	}
	return Need{}, false
}

// showsOutside reports whether an instruction may do more than fill the memory that its function has made.
// A call that stands for its result is taken to do what can be seen.
func (s *Solver) showsOutside(instr ssa.Instruction) bool {
	among := effect.Acts | effect.Syncs
	switch call, ok := instr.(*ssa.Call); {
	case !ok || len(ir.Users(call)) == 0:
		among |= effect.Unknown
	case s.DerivesLogger(call):
		return false
	}
	e := s.Effects.Frame(instr.Parent()).Of(instr)
	return e.Flags&among != 0 || slices.ContainsFunc(e.Writes, func(write effect.Access) bool { return write.In&effect.Foreign != 0 })
}

// DerivesLogger reports whether a call makes a logger with more fields.
func (s *Solver) DerivesLogger(call *ssa.Call) bool {
	obj := ir.CalledObject(call.Common())
	return obj != nil && (names.DerivesLogger(obj.Name()) || s.HasRole(obj, loggers.With))
}
