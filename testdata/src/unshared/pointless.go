package main

import (
	"fmt"
	"os"
	"slices"
)

func spelled(n int) (s string) {
	for i := range n {
		s += fmt.Sprint(i)
	}
	return s
}

func Sometimes(keys []string, name string) (problem string) {
	check := func(key string) string {
		if key == "" {
			return fmt.Sprintf("%s has an empty key", name)
		}
		return ""
	}
	for _, key := range keys {
		problem += check(key)
	}
	return problem
}

func BesideOutput(keys []string, dir string) {
	remove := func(key string) { _ = os.Remove(fmt.Sprintf("%s/", dir) + key) }
	for _, key := range keys {
		remove(key)
	}
}

func Retried(n int, first, second string) bool {
	try := func(key string) bool { return key == spelled(n) }
	if try(first) {
		return true
	}
	return try(second)
}

func mostlyVaries(fixed, n int) int {
	return len(spelled(fixed)) + len(spelled(n)) + len(spelled(n+1)) + len(spelled(n+2))
}

func SmallStage(sizes []int) int {
	return slices.IndexFunc(sizes, func(n int) bool { return mostlyVaries(9, n) > 99 })
}

type form struct{ title string }

func titled(n int) func(*form) { return func(f *form) { f.title = spelled(n) } }

func newForm(options ...func(*form)) *form {
	f := new(form)
	for _, option := range options {
		option(f)
	}
	return f
}

func FormTitle(n int) string { return newForm(titled(n)).title }
