package effect

import (
	"fmt"
	"go/token"
	"os"
	"slices"
	"strings"
)

const exceptionsFile = "../../knowledge/stdlib/exceptions.txt"

// exceptions are what the test of the table lets pass. The file says how they are written.
type exceptions struct {
	needed map[exception]bool
}

type exception struct{ kind, name string }

func readExceptions() (*exceptions, error) {
	text, err := os.ReadFile(exceptionsFile)
	if err != nil {
		return nil, err
	}
	return parseExceptions(string(text))
}

func parseExceptions(text string) (*exceptions, error) {
	x := &exceptions{needed: map[exception]bool{}}
	hasReason := false
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "#") || strings.TrimSpace(line) == "" {
			hasReason = line[0] == '#'
			continue
		}
		kinds, names, ok := strings.Cut(line, ":")
		if !ok || !hasReason {
			return nil, fmt.Errorf("%q is not an exception that follows its reason", line)
		}
		for kind := range strings.FieldsSeq(kinds) {
			for name := range strings.FieldsSeq(names) {
				x.needed[exception{kind, name}] = false
			}
		}
	}
	return x, nil
}

// allows reports whether there is an exception for one of the names, and notes that it is needed.
func (x *exceptions) allows(kind string, names ...string) bool {
	for _, name := range names {
		for _, pattern := range patternsOf(name) {
			if _, ok := x.needed[exception{kind, pattern}]; ok {
				x.needed[exception{kind, pattern}] = true
				return true
			}
		}
	}
	return false
}

// patternsOf returns the ways in which an exception can name a function or a variable, the narrowest first.
func patternsOf(name string) []string {
	path, member, ok := strings.Cut(name, ".")
	if !ok {
		return nil
	}
	patterns := []string{name}
	owner, method, isMethod := strings.Cut(member, ".")
	if isMethod {
		patterns = append(patterns, path+"."+owner)
	}
	if !token.IsExported(owner) || isMethod && !token.IsExported(method) {
		patterns = append(patterns, path+".private")
	}
	patterns = append(patterns, path)
	for dir := path; strings.Contains(dir, "/"); {
		dir = dir[:strings.LastIndexByte(dir, '/')]
		patterns = append(patterns, dir+"/...")
	}
	return patterns
}

// trusts reports whether a function's body is to be passed over.
func (x *exceptions) trusts(name string) bool { return x.allows("trust", name) || x.isSystem(name) }

// isSystem reports whether a call of a function counts as a look at the world, whatever its body does.
func (x *exceptions) isSystem(name string) bool { return x.allows("system", name) }

func (x *exceptions) needless() (list []string) {
	for e, needed := range x.needed {
		if !needed {
			list = append(list, e.kind+": "+e.name)
		}
	}
	slices.Sort(list)
	return list
}
