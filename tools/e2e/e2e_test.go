// Package e2e tests lazyvet with the tools around it: golangci-lint, a SARIF
// validator and go install. It is apart from the main module, which is spared
// their dependencies.
package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

var (
	root    string // of the repository
	scratch string // holds the binaries and their caches
)

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs("../.."); err != nil {
		log.Fatal(err)
	}
	if scratch, err = os.MkdirTemp("", "lazyvet-e2e"); err != nil {
		log.Fatal(err)
	}
	m.Run()
	if err := os.RemoveAll(scratch); err != nil {
		log.Fatal(err)
	}
}

var (
	lazyvet      = binary("..", "./cmd/lazyvet")
	golangciLint = binary(".", "./custom-gcl")
)

// binary returns a function that builds the command when it is first needed.
func binary(module, pkg string) func(*testing.T) string {
	build := sync.OnceValues(func() (string, error) {
		if out, err := exec.Command("go", "-C", filepath.Join("..", module), "build", "-o", scratch, pkg).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w\n%s", err, out)
		}
		return exec.LookPath(filepath.Join(scratch, filepath.Base(pkg)))
	})
	return func(t *testing.T) string {
		path, err := build()
		if err != nil {
			t.Fatal(err)
		}
		return path
	}
}

// A shell runs commands in one directory.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

// newProgram returns a shell in a copy of the program of several packages that all tests use.
func newProgram(t *testing.T) shell {
	archive, err := os.ReadFile("testdata/program.txtar")
	if err != nil {
		t.Fatal(err)
	}
	dir := testmod.New(t, string(archive))
	testmod.RequireLazy(t, dir, root)
	return shell{t, dir, []string{
		"LAZYVET_CACHE=" + filepath.Join(scratch, "lazyvet-cache"),
		"GOLANGCI_LINT_CACHE=" + filepath.Join(scratch, "golangci-cache"),
	}}
}

// run expects the command to end with the given status, and returns its output.
func (s shell) run(status int, command ...string) (stdout, stderr string) {
	s.t.Helper()
	var out, errs bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.dir, &out, &errs
	cmd.Env = append(cmd.Environ(), s.env...)
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || cmd.ProcessState.ExitCode() != status {
		s.t.Fatalf("%s: got %v, want status %d\n%s%s", cmd, err, status, &out, &errs)
	}
	return out.String(), errs.String()
}
