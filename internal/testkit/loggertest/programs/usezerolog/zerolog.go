// Package usezerolog wastes work on zerolog.
package usezerolog

import (
	"fmt"
	"os"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level, with a sampler and a hook.
func Run(level work.Level, xs []int) {
	hook := zerolog.HookFunc(func(_ *zerolog.Event, _ zerolog.Level, msg string) { fmt.Println("hook:", msg) })
	logger := zerolog.New(os.Stdout).Level(zerolog.WarnLevel - zerolog.Level(level)).Sample(&zerolog.BasicSampler{N: 2}).Hook(hook)
	log.Logger = logger
	for range 2 {
		events(&logger, xs)
	}
}

func events(logger *zerolog.Logger, xs []int) {
	logger.Debug().Int("n", len(xs)).Str("all", work.Dump(xs)).Msg("chain") // want
	logger.Trace().Msgf("msgf %s", work.Dump(xs))                           // want
	logger.Info().Str("all", work.Dump(xs)).Send()                          // want -level=warn
	logger.Warn().Str("all", work.Dump(xs)).Msg("warn")
	log.Debug().Str("all", work.Dump(xs)).Func(func(e *zerolog.Event) { e.Int("n", 1) }).Msg("package") // want
	logger.Debug().Str("all", work.Dump(xs)).Discard().Msg("discarded")                                 // want
	logger.WithLevel(zerolog.DebugLevel).Str("all", work.Dump(xs)).Msg("with level")                    // want
	logger.WithLevel(zerolog.FatalLevel).Str("all", work.Dump(xs)).Msg("fatal")

	logger.Debug().Interface("all", xs).Ints("each", xs).Msg("encoded only if enabled")

	e := logger.Debug()
	e = e.Str("all", work.Dump(xs)) // want
	e.Msg("stepwise")

	debugf(logger, "wrapped %s", work.Dump(xs)) // want no fix
	debugf(logger, "cheap %d", len(xs))
}

func debugf(logger *zerolog.Logger, format string, args ...any) { logger.Debug().Msgf(format, args...) }
