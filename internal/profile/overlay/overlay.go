// Package overlay builds a workload from other text than that on disk, with a
// package of ours added to the standard library.
package overlay

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"go/types"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/profile/workload"
)

// oldestGo is the first release that can compile the hook.
const oldestGo = "go1.24"

// A Toolchain is the Go installation that builds a workload.
type Toolchain struct {
	root string   // GOROOT, as the go command will know it
	Env  []string // settings that it needs for that
}

// StdFile returns the name under which to overlay a file of the standard package with the given path.
func (t *Toolchain) StdFile(path, name string) string {
	return filepath.Join(t.root, "src", filepath.FromSlash(path), name)
}

// StdPackage returns the files that add a package to the standard library. It leaves out source.go, which embeds them.
func (t *Toolchain) StdPackage(path string, source embed.FS) map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(source, "*") // reading embedded files cannot fail
	for _, name := range names {
		if name != "source.go" {
			files[t.StdFile(path, name)], _ = source.ReadFile(name)
		}
	}
	return files
}

// Write puts files, which are keyed by the absolute names that they stand in for, in dir.
func (t *Toolchain) Write(dir string, files map[string][]byte) (workload.Build, error) {
	build := workload.Build{Overlay: filepath.Join(dir, "overlay.json"), Env: slices.Clone(t.Env)}
	replace := map[string]string{}
	for name, text := range files {
		replace[name] = filepath.Join(dir, strconv.Itoa(len(replace))+"_"+filepath.Base(name))
		if err := os.WriteFile(replace[name], text, 0o600); err != nil {
			return build, err
		}
	}
	text, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return build, err
	}
	return build, os.WriteFile(build.Overlay, text, 0o600)
}

// FindToolchain returns the workload's toolchain, and refuses one that cannot be profiled.
func FindToolchain(ctx context.Context, w *workload.Workload) (*Toolchain, error) {
	env, err := load.ReadEnv(ctx, load.Config{Dir: w.Dir})
	if err != nil {
		return nil, err
	}
	if err := workload.CheckGOFLAGS(env.GOFLAGS); err != nil {
		return nil, err
	}
	release, _, _ := strings.Cut(env.GOVERSION, " ")
	if version.IsValid(release) && version.Compare(release, oldestGo) < 0 {
		return nil, fmt.Errorf("the profiler needs %s or later, and the go command here is %s", oldestGo, release)
	}
	sizes := types.SizesFor("gc", env.GOARCH)
	if sizes == nil || sizes.Sizeof(types.Typ[types.Uintptr]) != 8 || env.GOARCH == "wasm" {
		return nil, fmt.Errorf("the profiler needs a 64-bit processor, and GOARCH is %s", env.GOARCH)
	}
	if rel, err := filepath.Rel(env.GOMODCACHE, env.GOROOT); err == nil && filepath.IsLocal(rel) {
		return linkToolchain(env.GOROOT)
	}
	return &Toolchain{root: env.GOROOT}, nil
}

// linkToolchain reaches a downloaded toolchain by another name, since nothing
// in the module cache can be overlaid. The name lasts, as compiled files may hold it.
func linkToolchain(root string) (*Toolchain, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	link := filepath.Join(cache, "lazyvet", fmt.Sprintf("goroot-%.8x", sha256.Sum256([]byte(root))))
	if err := os.MkdirAll(filepath.Dir(link), 0o777); err != nil {
		return nil, err
	}
	if err := os.Symlink(root, link); err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("the toolchain in the module cache can be used only through a link: %w", err)
	}
	return &Toolchain{root: link, Env: []string{"GOROOT=" + link, "GOTOOLCHAIN=local"}}, nil
}
