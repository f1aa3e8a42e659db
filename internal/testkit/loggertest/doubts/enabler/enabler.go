// Package enabler samples in the function that tells zap's level.
package enabler

import (
	"fmt"
	"os"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// Run logs every other message.
func Run(xs []int) {
	asked := 0
	everyOther := zap.LevelEnablerFunc(func(zapcore.Level) bool { asked++; return asked%2 == 0 })
	log := zap.New(zapcore.NewCore(zapcore.NewJSONEncoder(zapcore.EncoderConfig{}), os.Stdout, everyOther))
	log.Sugar().Debug(fmt.Sprint(xs))
}
