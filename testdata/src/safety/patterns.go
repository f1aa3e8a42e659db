package main

import "regexp"

func digits() *regexp.Regexp { return regexp.MustCompile(`\d+`) }

func droppingPatterns(given string) {
	drop(regexp.MustCompile("(a)"))     // want "^yes$"
	drop(digits())                      // want "^yes$"
	drop(regexp.MustCompilePOSIX(`\d`)) // want "panics on purpose$"
	drop(regexp.MustCompile(given))     // want "panics on purpose$"
}
