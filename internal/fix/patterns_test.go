package fix

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

func TestConstantPatternLeavesACalleeBeforeItIsStaged(t *testing.T) {
	dir := testmod.New(t, goMod+`
-- a_test.go --
package p

var tried = rule("x")
-- has.go --
package p

import "regexp"

func has(line, option string) bool {
	inBrackets := regexp.MustCompile("[(].*[)]")
	return regexp.MustCompile(option).MatchString(inBrackets.FindString(line))
}
-- rules.go --
package p

var Rules = []func(string) bool{rule("quiet")}

func rule(option string) func(string) bool {
	return func(line string) bool { return has(line, option) }
}
`)
	wantLeft(t, run(t, options(dir), true))
	if text := read(t, dir, "has.go"); !strings.Contains(text, "\nvar inBrackets = regexp.MustCompile(") || strings.Count(text, "[(]") != 1 {
		t.Errorf("the pattern is not in a package variable alone:\n%s", text)
	}
}
