package eagerlocal

import "log/slog"

type tier struct{ Enabled bool }

// Not all that has a level, or is enabled, is a logger.
func OtherLevels(t tier, m map[string]int) {
	for level := 9; level >= 0; level-- {
		if t.Enabled {
			slog.Debug("compacting", "files", describe(m)) // want "eagerarg"
		}
	}
}

var logLevel int

func OwnLogLevel(m map[string]int) {
	if logLevel > 1 {
		slog.Debug("compacting", "files", describe(m))
	}
}
