package loggers

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Logger declares that some functions ignore their arguments unless a level is enabled.
type Logger struct {
	// Name is "path.Func" or "path.Type.Method". A final * stands for any ending.
	Name string
	// Level is the level of the message, unless LevelParam, counted from one,
	// says which parameter gives it. With neither, it is off unless switched on.
	Level      Level
	LevelParam int
	// Guard is a Go condition that is false only if the call does nothing. In
	// it, $0, $1... are the arguments, the receiver first, and {path} is a package.
	Guard string
	Role  Role
}

// A Role is what a declared function does.
type Role int

const (
	Logs  Role = iota // a message, if its level is enabled
	With              // returns a logger with more fields, which is enabled just when its parent is
	Field             // only wraps its arguments, for a message
)

var roles = map[string]Role{"with": With, "field": Field}

// ParseLogger reads a declaration of the form NAME=LEVEL or NAME=LEVEL:GUARD.
func ParseLogger(text string) (Logger, error) {
	name, rest, ok := strings.Cut(text, "=")
	level, guard, _ := strings.Cut(rest, ":")
	l := Logger{Name: strings.TrimSpace(name), Guard: strings.TrimSpace(guard)}
	if !ok || !strings.Contains(l.Name, ".") {
		return l, fmt.Errorf("logger %q: want NAME=LEVEL or NAME=LEVEL:GUARD, with a NAME such as example.com/log.Logger.Debugf", text)
	}
	var err error
	if level = strings.TrimSpace(level); strings.HasPrefix(level, "$") {
		if l.LevelParam, err = strconv.Atoi(level[1:]); err != nil || l.LevelParam < 0 {
			return l, fmt.Errorf("logger %q: %s is not the number of an argument", text, level)
		}
		l.LevelParam++
	} else if l.Role = roles[level]; l.Role == Logs && level != "off" {
		if l.Level, err = parseMessageLevel(level); err != nil {
			return l, fmt.Errorf("logger %q: %w", text, err)
		}
	}
	if l.Guard != "" {
		if _, err := ParseGuard(l.Guard); err != nil {
			return l, fmt.Errorf("logger %q: %w", text, err)
		}
	}
	return l, nil
}

// Matches reports whether a function's name fits a pattern, which may end in *.
func Matches(pattern, name string) bool {
	prefix, wild := strings.CutSuffix(pattern, "*")
	return name == pattern || wild && strings.HasPrefix(name, prefix) && !strings.ContainsAny(name[len(prefix):], "./")
}

// Find returns the declaration of a function: the user's, or else a built-in one, or nil.
func Find(name string, users []Logger) *Logger {
	for i := range users {
		if Matches(users[i].Name, name) {
			return &users[i]
		}
	}
	owner := name[:strings.LastIndexByte(name, '.')+1]
	for _, l := range builtin()[owner] {
		if Matches(l.Name, name) {
			return l
		}
	}
	return nil
}

//go:embed loggers.txt
var builtinText string

// builtin has the declarations by package or type.
var builtin = sync.OnceValue(func() map[string][]*Logger {
	loggers := map[string][]*Logger{}
	for line := range strings.Lines(builtinText) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		l, err := ParseLogger(line)
		if err != nil {
			panic(err) // the text is embedded, and tested
		}
		owner := l.Name[:strings.LastIndexByte(l.Name, '.')+1]
		loggers[owner] = append(loggers[owner], &l)
	}
	return loggers
})

// Asks reports whether a declared guard calls, or reaches, the function or method of a package that has the given name.
func Asks(path, name string, users []Logger) bool {
	if slices.ContainsFunc(users, func(l Logger) bool { return strings.Contains(l.Guard, "."+name+"(") && l.isAbove(path) }) {
		return true
	}
	isListed := func(asked string) bool { return strings.HasPrefix(asked, name+"(") }
	if lib := LibraryOf(path); lib != nil && slices.ContainsFunc(lib.Asks, isListed) {
		return true
	}
	return slices.ContainsFunc(builtinAsking()[name], func(l *Logger) bool { return l.isAbove(path) })
}

// isAbove reports whether a package is the logger's own, or lies below that, as zapcore does.
func (l Logger) isAbove(path string) bool {
	return strings.HasPrefix(l.Name, path+".") || strings.Contains(path, "/") && strings.HasPrefix(l.Name, path[:strings.LastIndexByte(path, '/')]+".")
}

// builtinAsking has the declarations by the functions that their guards call.
var builtinAsking = sync.OnceValue(func() map[string][]*Logger {
	asking := map[string][]*Logger{}
	called := regexp.MustCompile(`\.(\w+)\(`)
	for _, loggers := range builtin() {
		for _, l := range loggers {
			for _, match := range called.FindAllStringSubmatch(l.Guard, -1) {
				asking[match[1]] = append(asking[match[1]], l)
			}
		}
	}
	return asking
})
