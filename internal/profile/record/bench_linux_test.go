package record

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/potential"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// BenchmarkOverhead runs each program of testdata/bench plainly and with the
// hooks. It reports the ratio of their least processor times, the growth of
// peak memory for each value, and the processor time that the analysis takes.
func BenchmarkOverhead(b *testing.B) {
	programs, err := filepath.Glob("testdata/bench/*/main.go")
	if err != nil {
		b.Fatal(err)
	}
	for _, program := range programs {
		w := &workload.Workload{Dir: filepath.Dir(program), Packages: []string{"."}}
		b.Run(filepath.Base(w.Dir), func(b *testing.B) { benchmarkProgram(b, w) })
	}
}

func benchmarkProgram(b *testing.B, w *workload.Workload) {
	r := &recorder{Options: Options{Progress: func(string) {}}, workload: w, dir: b.TempDir()}
	hooked, err := r.prepare(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	plain, err := w.Command(b.Context(), workload.Build{}, b.TempDir())
	if err != nil {
		b.Fatal(err)
	}
	var before, after usage
	var logs []string
	for b.Loop() {
		for _, old := range logs {
			_ = os.Remove(old)
		}
		before.measure(b, plain)
		after.measure(b, hooked)
		logs, _ = filepath.Glob(filepath.Join(r.dir, hook.LogPattern))
	}
	start := processorTime()
	l, err := readLog(logs[0])
	if err != nil {
		b.Fatal(err)
	}
	l.Sites = len(r.program.Sites)
	values := float64(potential.Analyze(&l.Run).Values)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(after.cpu.Seconds()/before.cpu.Seconds(), "slowdown")
	b.ReportMetric(values/1e6, "Mvalues")
	if values > 1e6 {
		b.ReportMetric((processorTime()-start).Seconds()*1e7/values, "s/10Mvalues")
		b.ReportMetric(float64(after.peak-before.peak)/values, "B/value")
	}
}

// usage is the least that a program has needed over some runs.
type usage struct {
	cpu  time.Duration
	peak int64
}

func (u *usage) measure(b *testing.B, template *exec.Cmd) {
	cmd := exec.Command(template.Path)
	cmd.Env = template.Env
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	peak := peakMemory(cmd.Process.Pid)
	if err := cmd.Wait(); err != nil {
		b.Fatal(err)
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	if u.cpu == 0 {
		u.cpu, u.peak = cpu, peak
	}
	u.cpu, u.peak = min(u.cpu, cpu), min(u.peak, peak)
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMemory watches a process until it ends. Its rusage would include the peak of this one.
func peakMemory(pid int) (peak int64) {
	for ; ; time.Sleep(2 * time.Millisecond) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		m := highWater.FindSubmatch(status)
		if m == nil {
			return peak
		}
		kB, _ := strconv.ParseInt(string(m[1]), 10, 64)
		peak = kB * 1024
	}
}

func processorTime() time.Duration {
	var u syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &u) // cannot fail
	return time.Duration(u.Utime.Nano() + u.Stime.Nano())
}
