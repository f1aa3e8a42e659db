// Package enabler samples in the function that tells zap's level.
package enabler

import (
	"os"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs every other message.
func Run(xs []int) {
	asked := 0
	everyOther := zap.LevelEnablerFunc(func(zapcore.Level) bool { asked++; return asked%2 == 0 })
	log := zap.New(zapcore.NewCore(zapcore.NewJSONEncoder(zapcore.EncoderConfig{}), os.Stdout, everyOther))
	log.Sugar().Debug(work.Dump(xs))
}
