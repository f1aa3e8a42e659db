// Every error renders the trail of steps that led to it. Callers nearly always just look
// at the code and carry on.
package main

import (
	"errors"
	"fmt"
	"strings"
)

type stepError struct {
	code  int
	trail string
}

func (e *stepError) Error() string { return fmt.Sprintf("code %d at %s", e.code, e.trail) }

func renderTrail(item, depth int) string {
	var steps []string
	for d := range depth {
		steps = append(steps, fmt.Sprintf("stage%d(item %d)", d, item))
	}
	return strings.Join(steps, " < ") // may suggest
}

func fail(code, item int) error {
	return &stepError{
		code:  code,
		trail: renderTrail(item, 20), // suggest
	}
}

func load(item int) error {
	if item%250 == 0 {
		return fail(500, item)
	}
	return fail(404, item)
}

func main() {
	missing := 0
	for item := 1000; item < 2000; item++ {
		err := load(item)
		if e, ok := errors.AsType[*stepError](err); ok && e.code == 404 {
			missing++
			continue
		}
		fmt.Println(err)
	}
	fmt.Println(missing, "missing")
}
