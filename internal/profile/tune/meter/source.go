package meter

import (
	"embed"
	"io/fs"
)

// Path is the import path that the package has in a workload.
const Path = "lazyvetmeter"

//go:embed meter.go cpu_*.go
var files embed.FS

// register is not a file of the package, as only the standard library may import exithook.
const register = `package meter

import "internal/runtime/exithook"

func init() { exithook.Add(exithook.Hook{F: Start(), RunOnFailure: true}) }
`

// Source returns the files that go into a workload, by name.
func Source() (map[string][]byte, error) {
	entries, err := fs.ReadDir(files, ".")
	if err != nil {
		return nil, err
	}
	source := map[string][]byte{"register.go": []byte(register)}
	for _, entry := range entries {
		if source[entry.Name()], err = files.ReadFile(entry.Name()); err != nil {
			return nil, err
		}
	}
	return source, nil
}
