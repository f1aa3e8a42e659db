package eagerlocal

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"slices"
	"sort"
	"strings"
	"sync"
	"time"
)

func folded(words []string) map[string]bool {
	set := map[string]bool{}
	for _, w := range words {
		set[strings.ToLower(w)] = true
	}
	return set
}

func BeforeEarlyReturn(tags, banned []string) bool {
	// Folded once, for all tags.
	set := folded(banned) // want `eagerlocal: folded\(banned\) is costly \(it loops at eagerlocal.go:\d+: some \S+ a call\), but set is never read on the path that returns at eagerlocal.go:27; compute it where it is needed$`
	if len(tags) == 0 {
		return false
	}
	return set[tags[0]]
}

func BeforeCacheHit(cache map[int]map[string]bool, key int, text string) map[string]bool {
	fresh := folded(strings.Fields(text)) // want "eagerlocal"
	if known, ok := cache[key]; ok {
		return known
	}
	cache[key] = fresh
	return fresh
}

// The builder and the sorted keys are the function's own, so it has no effect.
func describe(m map[string]int) string {
	var keys []string
	for key := range m {
		keys = append(keys, key)
	}
	sort.Strings(keys)
	var b strings.Builder
	for _, key := range keys {
		fmt.Fprintf(&b, "%s=%d ", key, m[key])
	}
	return b.String()
}

func InLoop(rows []map[string]int) {
	for _, row := range rows {
		text := describe(row) // want `describe\(row\) is costly .* for each item`
		if len(row) < 2 {
			continue
		}
		fmt.Println(text)
	}
}

func Fallback(m map[string]int, given string) string {
	text := describe(m) // want "eagerlocal"
	if given != "" {
		text = given
	}
	return text
}

func HoistedOutOfLoop(tags, banned []string) (n int) {
	set := folded(banned)
	for _, tag := range tags {
		if tag != "" && set[tag] {
			n++
		}
	}
	return n
}

func SkippedOnlyToFail(m map[string]int, n int, err error) (string, error) {
	text := describe(m)
	switch {
	case err != nil:
		return "", err
	case n == 1:
		return "", errors.New("one")
	case n == 2:
		panic("two")
	case n == 3:
		log.Fatal("three")
	case n == 4:
		die()
		return "", nil
	}
	return text, nil
}

func die() { log.Fatal("four") }

func InputChanges(m map[string]int) string {
	before := describe(m)
	delete(m, "a")
	if len(m) == 0 {
		return before
	}
	return ""
}

func UnknownCodeRuns(m map[string]int, ask func() bool) string {
	before := describe(m)
	if ask() {
		return before
	}
	return ""
}

func UnderLock(mu *sync.Mutex, m map[string]int, wanted bool) []string {
	mu.Lock()
	keys := slices.Sorted(maps.Keys(m))
	mu.Unlock()
	if wanted {
		return keys
	}
	return nil
}

func Clock(wanted bool) string {
	start := fmt.Sprint(time.Now(), time.Now())
	if wanted {
		return start
	}
	return ""
}

func fill(m map[string]int) string {
	m["filled"]++
	return describe(m)
}

func WantedForItsEffect(m map[string]int, wanted bool) string {
	text := fill(m)
	if wanted {
		return text
	}
	return ""
}

//lazyvet:pure it only counts its calls
func counted(m map[string]int) string {
	calls++
	return describe(m)
}

var calls int

func Vouched(m map[string]int, wanted bool) string {
	text := counted(m) // want "eagerlocal"
	if wanted {
		return text
	}
	return ""
}

func init() { setUp(nil, false) }

func setUp(m map[string]int, wanted bool) {
	text := describe(m)
	if wanted {
		fmt.Println(text)
	}
}

func Light(n int, wanted bool) string {
	text := fmt.Sprint(n)
	if wanted {
		return text
	}
	return ""
}

func NoOnePlace(m map[string]int, before, after bool) {
	text := describe(m)
	if before {
		fmt.Println(text)
	}
	if after {
		fmt.Println(text)
	}
}

func BesideMoreWork(words []string, rows []map[string]int, wanted bool) (n int) {
	set := folded(words) // want "eagerlocal"
	if wanted {
		n = len(set)
	}
	for _, row := range rows {
		for range row {
			n += len(describe(row))
		}
	}
	return n
}

func OneOfTwo(m map[string]int, first, second bool) {
	if !first && !second {
		return
	}
	text := describe(m)
	if first {
		fmt.Println(text)
	} else if second {
		fmt.Print(text)
	}
}
