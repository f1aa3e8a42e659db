// Package workload has one small job for each check whose gain is measured.
// The folder after is what "lazyvet -fix" makes of the folder before.
package workload

import "github.com/lazyvet/lazyvet/lazy"

func checksum(record string) (sum uint32) {
	for i := range len(record) {
		sum = sum*31 + uint32(record[i])
	}
	return sum
}

func shard(sum lazy.Thunk[uint32], urgent bool) uint32 {
	if urgent {
		return sum.Force() % 2
	}
	return 2 + sum.Force()%6
}

// Spread counts the records that go to each of eight shards.
func Spread(records []string) (counts [8]int) {
	for i, record := range records {
		sum := lazy.Delay(func() uint32 { return checksum(record) })
		counts[shard(sum, i%10 == 0)]++
	}
	return counts
}
