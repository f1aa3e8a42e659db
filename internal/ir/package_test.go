package ir_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/testkit/irtest"
)

func TestLargeFunctionIsSkipped(t *testing.T) {
	p := irtest.Build(t, "package p\nfunc small() {}\nfunc large(n int) {\n"+strings.Repeat("if n > 0 { n-- }\n", limits.FunctionBlocks)+"}")
	if !p.Skipped(p.SSA.Func("large")) || p.Skipped(p.SSA.Func("small")) {
		t.Error("want only the large function skipped")
	}
	if len(p.Notices) != 1 || !strings.HasPrefix(p.Notices[0].Message, "skipped large: it has more than 2000 blocks") {
		t.Errorf("got the notices %v", p.Notices)
	}
}

func TestFaultSkipsOneFunction(t *testing.T) {
	p := irtest.Build(t, "package p\nfunc a() {}\nfunc b() {}")
	var analyzed []string
	for _, name := range []string{"a", "a", "b"} {
		p.Try(p.SSA.Func(name), func() {
			if analyzed = append(analyzed, name); name == "a" {
				panic("bug")
			}
		})
	}
	if !slices.Equal(analyzed, []string{"a", "b"}) || len(p.Notices) != 1 || p.Notices[0].Message != "skipped a: internal fault: bug" {
		t.Errorf("analyzed %v, with the notices %v", analyzed, p.Notices)
	}
}
