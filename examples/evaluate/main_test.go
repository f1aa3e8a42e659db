//go:build slow

package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestRow(t *testing.T) {
	var table strings.Builder
	if err := evaluate(&table, []string{"parser"}); err != nil {
		t.Fatal(err)
	}
	want := regexp.MustCompile("`resume\\(first.reply, next\\)` \\([\\d,/]+\\) \\|.* → .* → [\\d,]+ \\(\\*\\*\\d\\d\\.\\dx\\*\\*\\) \\|\n$")
	if !want.MatchString(table.String()) {
		t.Errorf("want the delay in bind, and over ten times fewer allocations; got:\n%s", &table)
	}
}

func TestEveryProgramHasARow(t *testing.T) {
	entries, err := os.ReadDir("../strict")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if _, err := choose([]string{entry.Name()}); entry.IsDir() && err != nil {
			t.Error(err)
		}
	}
}
