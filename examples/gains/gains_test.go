package gains_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	after "github.com/lazyvet/lazyvet/examples/gains/after"
	before "github.com/lazyvet/lazyvet/examples/gains/before"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

const pattern = `^order-\d*7-eu$`

var records = func() (list []string) {
	for i := range 1000 {
		list = append(list, fmt.Sprintf("order-%06d-eu", i))
	}
	return list
}()

// jobs are named after their check, as their files are.
var jobs = []struct {
	check         string
	before, after func() any
}{
	{"alwaysforced", func() any { return before.Spread(records) }, func() any { return after.Spread(records) }},
	{"cheapthunk", func() any { return before.VisibleArea(len(records)) }, func() any { return after.VisibleArea(len(records)) }},
	{"thunkchain", func() any { return before.Letters(records) }, func() any { return after.Letters(records) }},
	{"unshared", func() any { return before.Without(pattern, records) }, func() any { return after.Without(pattern, records) }},
}

func BenchmarkFix(b *testing.B) {
	measure := func(job func() any) func(*testing.B) {
		return func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				job()
			}
		}
	}
	for _, job := range jobs {
		b.Run(job.check+"/before", measure(job.before))
		b.Run(job.check+"/after", measure(job.after))
	}
}

func TestResultsAreTheSame(t *testing.T) {
	for _, job := range jobs {
		if was, is := job.before(), job.after(); !reflect.DeepEqual(was, is) {
			t.Errorf("%s: %v before, and %v after", job.check, was, is)
		}
	}
}

func TestAfterIsWhatFixMakesOfBefore(t *testing.T) {
	dir := testmod.New(t, "-- go.mod --\nmodule m\ngo 1.26.0\n")
	testmod.RequireLazy(t, dir, "../..")
	if err := os.CopyFS(dir, os.DirFS("before")); err != nil {
		t.Fatal(err)
	}
	result, err := fix.Run(t.Context(), workspace.Options{Config: load.Config{Dir: dir, Patterns: []string{"."}}, Driver: checks.Driver(settings.Default(), nil)}, true)
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Left) > 0 || len(result.Fixed) != len(jobs) {
		t.Fatalf("-fix makes %v, and leaves %v", result.Fixed, result.Left)
	}
	for _, step := range result.Fixed {
		name := filepath.Base(step.Pos.Filename)
		if check, _, _ := strings.Cut(step.Message, ":"); name != check+".go" {
			t.Errorf("%s is changed by %s", name, check)
		}
		got, errGot := os.ReadFile(filepath.Join(dir, name))
		want, errWant := os.ReadFile(filepath.Join("after", name))
		if err := errors.Join(errGot, errWant); err != nil || !bytes.Equal(got, want) {
			t.Errorf("after/%s should be this (error: %v):\n%s", name, err, got)
		}
	}
}
