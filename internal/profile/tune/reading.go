package tune

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/tune/meter"
)

// A reading is what one run of the workload took, over all its processes.
type reading struct {
	allocs, bytes int64
	cpu, wall     time.Duration
}

func (r reading) memory() int64 { return r.bytes + limits.BytesChargedPerAllocation*r.allocs }

// least returns the lower of each figure. Noise only ever adds to a reading.
func (r reading) least(s reading) reading {
	return reading{min(r.allocs, s.allocs), min(r.bytes, s.bytes), min(r.cpu, s.cpu), min(r.wall, s.wall)}
}

// compareMemory returns -1 if a is clearly below b, +1 if clearly above, and
// otherwise 0. Noise is the share by which runs of one program differ.
func compareMemory(a, b reading, noise float64) int {
	share := max(limits.LeastMemoryGainShare, limits.MemoryGainOverNoise*noise)
	return compare(a.memory(), b.memory(), share, limits.LeastMemoryGainBytes)
}

func compareCPU(a, b reading) int {
	return compare(a.cpu, b.cpu, limits.LeastCPUGainShare, limits.LeastCPUGainTime)
}

func compare[T ~int64](a, b T, share float64, floor T) int {
	switch margin := max(floor, T(share*float64(max(a, b)))); {
	case a < b-margin:
		return -1
	case a > b+margin:
		return +1
	}
	return 0
}

var errOverdue = errors.New("the workload ran far longer than before, and was stopped")

// readMeters adds up the readings that the processes of one run left in dir.
func readMeters(dir string) (reading, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return reading{}, err
	}
	if len(entries) == 0 {
		return reading{}, errors.New("the workload ended without being measured")
	}
	var total reading
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return reading{}, err
		}
		if string(text) == meter.Overdue {
			return reading{}, errOverdue
		}
		var r reading
		if _, err := fmt.Sscan(string(text), &r.allocs, &r.bytes, &r.cpu, &r.wall); err != nil {
			return reading{}, fmt.Errorf("reading the workload's cost: %w", err)
		}
		total = reading{total.allocs + r.allocs, total.bytes + r.bytes, total.cpu + r.cpu, total.wall + r.wall}
	}
	return total, nil
}
