package settings

// Reach is how far the edits of one change may go.
type Reach int

const (
	// InFile edits one file and leaves signatures and fields alone (golangci-lint).
	InFile Reach = iota
	// InPackage edits the files of one package (go vet -fix).
	InPackage
	// InProgram edits every package in view (lazyvet -fix).
	InProgram
)
