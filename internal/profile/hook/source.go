package hook

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed *.go *.s
var files embed.FS

// Source returns the files that go into an instrumented program, by name.
func Source() (map[string][]byte, error) {
	entries, err := fs.ReadDir(files, ".")
	if err != nil {
		return nil, err
	}
	source := map[string][]byte{}
	for _, entry := range entries {
		name := entry.Name()
		if name == "source.go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		if source[name], err = files.ReadFile(name); err != nil {
			return nil, err
		}
	}
	return source, nil
}
