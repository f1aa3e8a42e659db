// Package usezap wastes work on zap.
package usezap

import (
	"fmt"
	"os"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/usezap/applog"
	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level, to a tee of which one side is sampled and the other takes only warnings.
func Run(level work.Level, xs []int) {
	encoder := zapcore.NewJSONEncoder(zapcore.EncoderConfig{MessageKey: "msg", NameKey: "name"})
	chosen := zapcore.NewCore(encoder, os.Stdout, zapcore.WarnLevel-zapcore.Level(level))
	log := zap.New(zapcore.NewTee(
		zapcore.NewSamplerWithOptions(chosen, time.Hour, 1, 2),
		zapcore.NewCore(encoder, os.Stdout, zapcore.WarnLevel),
	))
	for range 4 {
		plain(log, xs)
		checked(log, len(xs))
		sugared(log.Sugar(), xs)
		wrapped(applog.New(log), xs)
	}
	children(zap.New(byPart{chosen, zapcore.NewCore(encoder, os.Stdout, zapcore.DebugLevel)}), xs)
}

// byPart logs everything once it has been given fields.
type byPart struct {
	zapcore.Core
	child zapcore.Core
}

func (c byPart) With(fields []zapcore.Field) zapcore.Core { return c.child.With(fields) }

func children(log *zap.Logger, xs []int) {
	for range 2 {
		log.With(zap.String("part", "store")).Debug(work.Dump(xs))          // want
		log.Sugar().With("part", "store", "stray key").Debug(work.Dump(xs)) // want
		log.Named("store").Debug(work.Dump(xs))                             // want
	}
}

func plain(log *zap.Logger, xs []int) {
	log.Debug("fields", zap.Int("n", len(xs)), zap.String("all", work.Dump(xs)))                                              // want
	log.Debug("any", zap.Any("all", work.Dump(xs)), zap.Error(os.ErrClosed), zap.Ints("xs", xs), zap.Time("at", time.Time{})) // want
	log.Debug("message " + work.Dump(xs))                                                                                     // want
	log.Info("info", zap.String("all", work.Dump(xs)))                                                                        // want -level=warn
	log.Named("sub").With(zap.String("all", work.Dump(xs))).Debug("with")                                                     // want no fix
	log.Warn("warn", zap.String("all", work.Dump(xs)))
	log.Log(zap.DebugLevel, "log", zap.String("all", work.Dump(xs))) // want
}

func checked(log *zap.Logger, n int) {
	log.Debug("checked", zap.String("size", fmt.Sprintf("%d items", n))) // want
}

func sugared(log *zap.SugaredLogger, xs []int) {
	log.Debugf("debugf %s", work.Dump(xs))     // want
	log.Debugw("debugw", "all", work.Dump(xs)) // want
	log.Warnw("warnw", "all", work.Dump(xs))
	log.Logf(zap.DebugLevel, "logf %s", work.Dump(xs))   // want
	log.With("all", work.Dump(xs)).Debug("sugared with") // want no fix
}

func wrapped(log *applog.Logger, xs []int) {
	log.Debug("wrapped", zap.String("all", work.Dump(xs))) // want
}
