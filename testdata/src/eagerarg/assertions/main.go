// The message of an assertion is made only when it fails.
package main

import (
	"errors"
	"fmt"
	"slices"

	"example/eagerarg/assertions/assert"
	"example/eagerarg/work"
)

func check(err error, doing string) {
	if err != nil {
		panic(doing + ": " + err.Error())
	}
}

func require(ok bool, format string, args ...any) error {
	if ok {
		return nil
	}
	return fmt.Errorf(format, args...)
}

func wrap(err error, context string) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", context, err)
}

var saved int

func save(xs []int) error {
	if saved++; saved > 100 {
		return errors.New("full")
	}
	return nil
}

func verify(xs []int, ratio float64, sorted bool) {
	assert.That(len(xs) > 0 && xs[0] >= 0, work.Dump(xs))       // want "eagerarg"
	assert.That(ratio < 1, work.Dump(xs))                       // want "eagerarg"
	assert.That(sorted, work.Dump(xs))                          // want "eagerarg"
	assert.Not(slices.Contains(xs, -1), "in %s", work.Dump(xs)) // want "eagerarg"
	assert.Equal(len(xs), 3, work.Dump(xs))                     // want "eagerarg"
	assert.Same(xs[0]+1, xs[1], work.Dump(xs))                  // want "eagerarg"
	check(save(xs), work.Dump(xs))                              // want "eagerarg"
	assert.That(len(xs) < 9, "too long")
}

func validate(xs []int) error {
	if err := require(len(xs) == 3, "bad: %s", work.Dump(xs)); err != nil { // want "eagerarg"
		return err
	}
	return wrap(save(xs), work.Dump(xs)) // want "eagerarg"
}

func main() {
	for i := range 3 {
		verify(work.Data(i), 0.5, true)
		fmt.Println(validate(work.Data(i)), validate(nil))
	}
	saved = 100
	fmt.Println(validate(work.Data(0)))
}
