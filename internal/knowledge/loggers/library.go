package loggers

import (
	"slices"
	"strings"
)

// A Library is a logging library whose guards ask code that its users can supply.
// Its documentation asks that code to only answer, and a fix relies on that unless there is a [Doubt].
type Library struct {
	Path string
	// Asks lists the methods that a guard may reach, each with the types that it takes and returns.
	Asks []string
	// Interface names the logger, if that is an interface. The guards are known
	// to be right only for the implementations that the library's makers ship.
	Interface string
	// Makers lists the other packages that those come from, with all below them.
	Makers []string
	// Bypass names a method by which messages get round the guards, and BypassWhy says how.
	Bypass, BypassWhy string
	// ByCaller means that the answer may depend on the file that asks, as with klog's -vmodule.
	ByCaller bool
}

// Libraries lists those of loggers.txt. The guards of the others only read a field.
var Libraries = []Library{
	{Path: "log/slog", Asks: []string{"Enabled(context.Context, log/slog.Level) bool", "Level() log/slog.Level"}},
	{Path: "go.uber.org/zap", Asks: []string{
		"Enabled(go.uber.org/zap/zapcore.Level) bool", "Level() go.uber.org/zap/zapcore.Level",
	}},
	{Path: "github.com/go-logr/logr", Asks: []string{"Enabled(int) bool"}, Makers: []string{"k8s.io/klog"}, ByCaller: true},
	{
		Path: "github.com/hashicorp/go-hclog", Asks: []string{"IsTrace() bool"}, Interface: "Logger",
		Bypass: "RegisterSink", BypassWhy: "an InterceptLogger is given a sink, which gets the messages of every level",
	},
	{Path: "go.opentelemetry.io/otel/trace", Interface: "Span", Makers: []string{"go.opentelemetry.io"}},
}

// LibraryOf returns the library that a package is part of, or nil.
func LibraryOf(path string) *Library {
	if i := slices.IndexFunc(Libraries, func(l Library) bool { return isWithin(path, l.Path) }); i >= 0 {
		return &Libraries[i]
	}
	return nil
}

// Ships reports whether a package comes from the makers of the library.
func (l *Library) Ships(path string) bool {
	return isWithin(path, l.Path) || slices.ContainsFunc(l.Makers, func(root string) bool { return isWithin(path, root) })
}

func isWithin(path, root string) bool { return path == root || strings.HasPrefix(path, root+"/") }

// A Doubt is a reason not to write the guards of a library, in a program that has some package.
type Doubt struct {
	Library string
	// Why completes "no fix: ...". Unseen means that it rests on code that is out of sight.
	Why    string
	Unseen bool
	// Via, if set, is another library, to which this one's questions are handed on. The doubts are then those about it.
	Via string
}

// OwnGuard stands for the Library in a doubt that the method asks of some type guards its method logs.
func OwnGuard(typeName, logs, asks string) string { return typeName + "." + logs + " if " + asks }

// Doubts has at most one doubt of each kind, so that it stays small as it goes up the imports.
type Doubts []Doubt

// With returns the doubts of both lists.
func (d Doubts) With(more ...Doubt) Doubts {
	for _, doubt := range more {
		sameKind := func(old Doubt) bool { old.Why = doubt.Why; return old == doubt }
		if !slices.ContainsFunc(d, sameKind) {
			d = append(slices.Clip(d), doubt)
		}
	}
	return d
}

// About returns the doubts about the guards of some libraries.
func (d Doubts) About(libraries []string) (found Doubts) {
	libraries = slices.Clone(libraries)
	for i := 0; i < len(libraries); i++ {
		for _, doubt := range d {
			switch {
			case doubt.Library != libraries[i]:
			case doubt.Via == "":
				found = append(found, doubt)
			case !slices.Contains(libraries, doubt.Via):
				libraries = append(libraries, doubt.Via)
			}
		}
	}
	return found
}

// TellsCaller reports whether a function, named as in loggers.txt, lets a level depend on the file that asks.
func TellsCaller(name string) bool { return name == "runtime.Caller" || name == "runtime.Callers" }

// IsDiscard reports whether a package variable is the writer that throws all away.
func IsDiscard(path, name string) bool {
	return name == "Discard" && (path == "io" || path == "io/ioutil")
}
