package stdlib

import (
	"regexp"
	"slices"
	"strings"
)

var verb = regexp.MustCompile(`(?s)%[-+# 0]*\d*(\.\d*)?.?`)

// Verb returns the verb, with its flags, by which a format of fmt prints its n'th operand, or "" if that is not plain.
func Verb(format string, n int) string {
	verbs := slices.DeleteFunc(verb.FindAllString(format, -1), func(v string) bool { return strings.HasSuffix(v, "%") })
	if n >= len(verbs) || strings.ContainsAny(strings.Join(verbs, ""), "*[") {
		return ""
	}
	return verbs[n]
}
