// Package testmod writes small modules for tests.
package testmod

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/tools/txtar"
)

// New writes the files of a txtar archive into a new directory, and returns it.
// The directory's name has a space and an accent, as a user's may.
func New(t testing.TB, archive string) string {
	t.Helper()
	base, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(base, "my café")
	Write(t, dir, archive)
	return dir
}

// Write adds the files of a txtar archive to dir, or replaces them.
func Write(t testing.TB, dir, archive string) {
	t.Helper()
	for _, file := range txtar.Parse([]byte(archive)).Files {
		path := filepath.Join(dir, file.Name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, file.Data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// RequireLazy lets the module in dir import package lazy from the checkout at root.
func RequireLazy(t testing.TB, dir, root string) {
	t.Helper()
	root, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	goMod, modErr := os.ReadFile(filepath.Join(dir, "go.mod"))
	goSum, sumErr := os.ReadFile(filepath.Join(root, "go.sum"))
	if err := errors.Join(modErr, sumErr); err != nil {
		t.Fatal(err)
	}
	const module = "github.com/lazyvet/lazyvet"
	Write(t, dir, fmt.Sprintf("-- go.mod --\n%srequire %s v0.0.0\nreplace %[2]s => %q\n-- go.sum --\n%s", goMod, module, root, goSum))
}
