package workload

import (
	"regexp"
	"slices"
	"sync"
)

func matches(pattern string) func(record string) bool {
	sharedRegexp := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
	return func(record string) bool {
		return sharedRegexp().MatchString(record)
	}
}

// Without returns the records that do not match a pattern.
func Without(pattern string, records []string) []string {
	stagedMatches := matches(pattern)
	return slices.DeleteFunc(slices.Clone(records), func(record string) bool { return stagedMatches(record) })
}
