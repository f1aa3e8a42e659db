package names

import (
	"slices"
	"strings"
)

// forges host the modules of many owners, as forge/owner/repository.
var forges = []string{"github.com", "gitlab.com", "bitbucket.org", "codeberg.org", "golang.org"}

// publishers host many modules of one owner, as host/module.
var publishers = []string{"google.golang.org", "go.uber.org", "gopkg.in", "k8s.io", "sigs.k8s.io"}

// LikelyModule guesses the root of a package's module from its path.
func LikelyModule(path string) string {
	parts := strings.Split(path, "/")
	if slices.Contains(publishers, parts[0]) {
		return strings.Join(parts[:min(2, len(parts))], "/")
	}
	if !slices.Contains(forges, parts[0]) {
		return parts[0]
	}
	return strings.Join(parts[:min(3, len(parts))], "/")
}
