package names

import (
	"slices"
	"strings"
	"unicode"
)

// This file helps fixes to name what they declare.

var (
	// vagueWords could stand for any value.
	vagueWords = []string{"err", "val", "value", "res", "ret", "result", "tmp", "out", "str", "arg", "thunk", "once", "func"}
	// formWords tell the form of an operand, and not what it is for.
	formWords = []string{"Pattern", "Regexp", "Regex", "Expr", "Text", "Source", "String"}
	// makerWords begin the name of a function, and say nothing of its result.
	makerWords = []string{"must", "get", "new", "make", "build", "compute", "create", "load", "is", "has"}
)

// IsTelling reports whether a name says what a value is, away from the line that it stands on.
func IsTelling(name string) bool {
	return len(name) > len("ok") && !slices.Contains(vagueWords, strings.ToLower(name))
}

// ResultOf returns what a function gives: "Table" for mustBuildTable. It returns "" for New.
func ResultOf(function string) string {
	for startsWithWord(function, makerWords...) {
		function = strings.TrimLeft(function, "_")[len(Words(function)[0]):]
	}
	return strings.TrimLeftFunc(function, func(r rune) bool { return !unicode.IsLetter(r) })
}

// Subject returns what an operand is for: "email" for emailPattern, and "" for pattern.
func Subject(operand string) string {
	for _, form := range formWords {
		if strings.EqualFold(operand, form) {
			return ""
		}
		operand = strings.TrimSuffix(operand, form)
	}
	return operand
}

// SubjectOfText returns the first word of a constant, such as a pattern or a key, or "".
func SubjectOfText(text string) string {
	words := Words(text)
	if i := slices.IndexFunc(words, IsTelling); i >= 0 && !strings.Contains(text, `\`+words[i]) {
		return words[i]
	}
	return ""
}
