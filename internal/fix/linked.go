package fix

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/output"
)

// onceForEachFile drops the changes that others repeat under another name of a linked file.
func onceForEachFile(changes []output.Step) []output.Step {
	firstName := map[output.Step]string{}
	return slices.DeleteFunc(changes, func(change output.Step) bool {
		name := change.Pos.Filename
		change.Pos.Filename, change.End.Filename = patch.RealPath(name), ""
		if firstName[change] == "" {
			firstName[change] = name
		}
		return firstName[change] != name
	})
}
