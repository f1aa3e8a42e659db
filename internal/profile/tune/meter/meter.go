// Package meter measures a process from within, which is the only way to count
// its allocations, and to tell a test's time from that of its build.
//
// It is compiled into the workload from the files of [Source], as a part of the
// standard library, so it may import nothing else.
package meter

import (
	"os"
	"runtime"
	"strconv"
	"time"
)

// The environment of a metered process.
const (
	DirVar   = "LAZYVET_METER_DIR"   // where each process leaves a file with its reading
	LimitVar = "LAZYVET_METER_LIMIT" // how long a process may run; no limit if unset
)

// Overdue is the reading of a process that was ended at the limit. Any other is
// four numbers: allocations, bytes allocated, and CPU and wall time in nanoseconds.
const Overdue = "overdue"

// Start begins to measure, and returns the function to call at exit.
func Start() (finish func()) {
	dir, start := os.Getenv(DirVar), time.Now()
	if dir == "" {
		return func() {}
	}
	// The limit is kept here because killing "go test" would leave its tests running.
	if limit, err := time.ParseDuration(os.Getenv(LimitVar)); err == nil {
		time.AfterFunc(limit, func() {
			leave(dir, Overdue)
			os.Exit(1)
		})
	}
	return func() {
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		reading := ""
		for _, n := range []uint64{memory.Mallocs, memory.TotalAlloc, uint64(cpuTime()), uint64(time.Since(start))} {
			reading += strconv.FormatUint(n, 10) + " "
		}
		leave(dir, reading)
	}
}

// leave ignores errors, as the workload's output is not ours to write to. The
// reader refuses a run with no reading, or a damaged one.
func leave(dir, reading string) {
	if f, err := os.CreateTemp(dir, ""); err == nil {
		_, _ = f.WriteString(reading)
		_ = f.Close()
	}
}
