// Package opaque has no way to ask whether a value will be needed.
package opaque

import "fmt"

type Logger struct{ debug bool }

func New(debug bool) *Logger { return &Logger{debug} }

func (l *Logger) Debug(msg string) {
	if l.debug {
		fmt.Println("debug:", msg)
	}
}

func (l *Logger) DebugFunc(msg func() string) {
	if l.debug {
		fmt.Println("debug:", msg())
	}
}

func (l *Logger) Trace(msg string) {
	if l.debug {
		fmt.Println("trace:", msg)
	}
}

func (l *Logger) TraceLazily(msg func() string) {
	if !l.debug {
		return
	}
	l.Trace(msg())
}

func (l *Logger) Verbose(msg string) {
	if l.debug {
		fmt.Println("verbose, and with a prefix so long that it differs only at its end:", msg)
	}
}

// VerboseFunc prints something else than Verbose.
func (l *Logger) VerboseFunc(msg func() string) {
	if l.debug {
		fmt.Println("verbose, and with a prefix so long that it differs only at its end (lazy):", msg())
	}
}

func (l *Logger) Debugf(format string, args ...any) {
	if l.debug {
		fmt.Printf("debug: "+format+"\n", args...)
	}
}

type Store struct{ values map[string]string }

func NewStore(full bool) *Store {
	if full {
		return &Store{map[string]string{"key": "value"}}
	}
	return new(Store)
}

func (s *Store) GetOr(key, fallback string) string {
	if v, ok := s.values[key]; ok {
		return v
	}
	return fallback
}

func (s *Store) GetOrElse(key string, fallback func() string) string {
	if v, ok := s.values[key]; ok {
		return v
	}
	return fallback()
}
