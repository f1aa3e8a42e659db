// Package names holds every guess that lazyvet makes from how something is
// spelled. Most only decide whether a finding is worth reporting. Those that
// a fix relies on say so.
package names

import (
	"slices"
	"strings"
	"unicode"
)

func startsWithWord(name string, words ...string) bool {
	own := Words(name)
	return len(own) > 0 && slices.Contains(words, own[0])
}

func hasWord(name string, words ...string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool { return slices.Contains(words, word) })
}

// Words splits an identifier into words in lower case.
func Words(name string) []string {
	var words []string
	runes := []rune(name)
	start := 0
	for i := 0; i <= len(runes); i++ {
		ends := i == len(runes) || !unicode.IsLetter(runes[i])
		begins := !ends && i > start && unicode.IsUpper(runes[i]) &&
			(unicode.IsLower(runes[i-1]) || i+1 < len(runes) && unicode.IsLower(runes[i+1]))
		if (ends || begins) && i > start {
			words = append(words, strings.ToLower(string(runes[start:i])))
			start = i
		}
		if ends {
			start = i + 1
		}
	}
	return words
}
