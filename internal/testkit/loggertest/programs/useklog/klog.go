// Package useklog wastes work on klog.
package useklog

import (
	"flag"
	"os"
	"strconv"

	"k8s.io/klog/v2"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level. The verbosity is that of this file alone, so a guard must ask from here.
func Run(level work.Level, xs []int) {
	flags := flag.NewFlagSet("klog", flag.PanicOnError)
	klog.InitFlags(flags)
	if err := flags.Parse([]string{"-skip_headers", "-logtostderr=false", "-stderrthreshold=FATAL", "-vmodule=klog=" + strconv.Itoa(2*int(level))}); err != nil {
		panic(err)
	}
	klog.SetOutput(os.Stdout)
	defer klog.Flush()

	klog.V(4).Infof("infof %s", work.Dump(xs))                     // want
	klog.V(5).InfoS("infos", "all", work.Dump(xs))                 // want
	klog.V(2).Info("info ", work.Dump(xs))                         // want -level=warn
	klog.V(4).ErrorS(os.ErrClosed, "errors", "all", work.Dump(xs)) // want
	if klog.V(4).Enabled() {
		klog.V(4).Infof("guarded %s", work.Dump(xs))
	}
	debugf("wrapped %s", work.Dump(xs)) // want no fix
}

func debugf(format string, args ...any) { klog.V(4).Infof(format, args...) }
