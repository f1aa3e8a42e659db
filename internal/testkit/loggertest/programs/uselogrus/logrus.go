// Package uselogrus wastes work on logrus.
package uselogrus

import (
	"fmt"
	"os"

	"github.com/sirupsen/logrus"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

type hook struct{}

func (hook) Levels() []logrus.Level { return logrus.AllLevels }

func (hook) Fire(e *logrus.Entry) error {
	fmt.Println("hook:", e.Message)
	return nil
}

// Run logs at one level, with a hook for all levels.
func Run(level work.Level, xs []int) {
	log := logrus.StandardLogger()
	log.SetOutput(os.Stdout)
	log.SetFormatter(&logrus.TextFormatter{DisableTimestamp: true})
	log.SetLevel(logrus.WarnLevel + logrus.Level(level))
	log.ReplaceHooks(logrus.LevelHooks{})
	log.AddHook(hook{})
	entry := log.WithField("id", 7)

	log.Debugf("debugf %s", work.Dump(xs))            // want
	log.Traceln("traceln", work.Dump(xs))             // want
	log.Info("info ", work.Dump(xs))                  // want -level=warn
	entry.Debug("entry ", work.Dump(xs))              // want
	logrus.Debug("package ", work.Dump(xs))           // want
	log.WithField("all", work.Dump(xs)).Debug("with") // want
	log.Warn("warn ", work.Dump(xs))
	entry.WithFields(logrus.Fields{"all": work.Dump(xs)}).WithError(os.ErrClosed).Trace("fields") // want
	logrus.WithField("all", work.Dump(xs)).Debug("package with")                                  // want
	log.Log(logrus.DebugLevel, "log ", work.Dump(xs))                                             // want
	service{entry}.debugf("wrapped %s", work.Dump(xs))                                            // want
}

type service struct{ *logrus.Entry }

func (s service) debugf(format string, args ...any) { s.Debugf("service: "+format, args...) }
