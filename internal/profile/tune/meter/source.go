package meter

import (
	"embed"
)

// Path is the import path that the package has in a workload.
const Path = "lazyvetmeter"

// Source holds the files that go into a workload.
//
//go:embed meter.go cpu_*.go
var Source embed.FS

// Register goes with them. It is not a file of the package, as only the standard library may import exithook.
const Register = `package meter

import "internal/runtime/exithook"

func init() { exithook.Add(exithook.Hook{F: Start(), RunOnFailure: true}) }
`
