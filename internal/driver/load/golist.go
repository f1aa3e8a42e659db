package load

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// Env holds the settings of the go command that matter here.
type Env struct {
	GOARCH, GOVERSION, GOFLAGS, GOROOT, GOMODCACHE, GOCACHEPROG string
}

// listedPackage is what go list says of a package.
type listedPackage struct {
	ImportPath, Name, Dir, ForTest, Export string
	Standard, DepOnly                      bool
	Match                                  []string
	Module                                 *Module

	GoFiles, CgoFiles, CompiledGoFiles []string
	IgnoredGoFiles, IgnoredOtherFiles  []string
	InvalidGoFiles                     []string
	CFiles, HFiles, SFiles             []string

	Imports   []string
	ImportMap map[string]string
	Error     *listError
}

type listError struct {
	ImportStack []string
	Pos, Err    string
}

func (e *listError) Error() string {
	text := strings.TrimSpace(e.Err)
	switch {
	case e.Pos != "":
		return e.Pos + ": " + text
	case len(e.ImportStack) > 1:
		return "package " + strings.Join(e.ImportStack, " imports ") + ": " + text
	}
	return text
}

var unmatched = regexp.MustCompile(`(?m)^go: warning: (".*" matched no packages)`)

// noPGO keeps a default.pgo file from making a variant of every dependency.
const noPGO = "-pgo=off"

func (c Config) list(ctx context.Context, patterns []string, flags ...string) ([]*listedPackage, []byte, error) {
	// Asking for one of these fields is enough to run cgo or the compiler.
	onlyWith := map[string]string{"CompiledGoFiles": "-compiled", "Export": "-export"}
	var fields []string
	for field := range reflect.TypeFor[listedPackage]().Fields() {
		if flag := onlyWith[field.Name]; flag == "" || slices.Contains(flags, flag) {
			fields = append(fields, field.Name)
		}
	}
	return goList[*listedPackage](ctx, c, patterns, append(flags, "-e", "-json="+strings.Join(fields, ","))...)
}

// MainModules returns the main module, or all those of a go.work file.
func MainModules(ctx context.Context, c Config) ([]Module, error) {
	modules, _, err := goList[Module](ctx, c, nil, "-m", "-json")
	return modules, err
}

// goList runs go list, whose flags must ask for JSON.
func goList[T any](ctx context.Context, c Config, patterns []string, flags ...string) (rows []T, warnings []byte, err error) {
	if c.Tags != "" {
		flags = append(flags, "-tags="+c.Tags)
	}
	stdout, warnings, err := c.goCommand(ctx, slices.Concat([]string{"list"}, flags, c.Flags, []string{"--"}, patterns)...)
	for dec := json.NewDecoder(bytes.NewReader(stdout)); dec.More(); {
		var row T
		if err := dec.Decode(&row); err != nil {
			return nil, nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		rows = append(rows, row)
	}
	return rows, warnings, err
}

// ReadEnv returns the settings that the go command has under c.
func ReadEnv(ctx context.Context, c Config) (Env, error) {
	var env Env
	names := []string{"GOARCH", "GOVERSION", "GOFLAGS", "GOROOT", "GOMODCACHE", "GOCACHEPROG"}
	stdout, _, err := c.goCommand(ctx, append([]string{"env", "-json"}, names...)...)
	if err != nil {
		return env, err
	}
	if err := json.Unmarshal(stdout, &env); err != nil {
		return env, fmt.Errorf("reading the output of go env: %w", err)
	}
	return env, nil
}

func (c Config) goCommand(ctx context.Context, args ...string) (stdout, stderr []byte, err error) {
	var out, errs bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = c.Dir, &out, &errs
	cmd.Env = append(cmd.Environ(), c.Env...)
	if _, set := os.LookupEnv("GOGC"); !set && !slices.Contains(args, "-export") {
		cmd.Env = append(cmd.Env, "GOGC=400") // its heap is small and nearly all live, unlike a compiler's
	}
	switch err := cmd.Run(); {
	case err == nil:
		return out.Bytes(), errs.Bytes(), nil
	case ctx.Err() != nil:
		return nil, nil, context.Cause(ctx)
	case errs.Len() > 0:
		return nil, nil, errors.New(strings.TrimSpace(errs.String()))
	default:
		return nil, nil, fmt.Errorf("go %s: %w", args[0], err)
	}
}

// isNamed tells a package that a pattern matched from its test variants,
// its test binary and its dependencies.
func (l *listedPackage) isNamed() bool {
	return !l.DepOnly && l.ForTest == "" && (len(l.Match) > 0 || !strings.HasSuffix(l.ImportPath, ".test"))
}

func (l *listedPackage) path() string {
	path, _, _ := strings.Cut(l.ImportPath, " [")
	return path
}

// describeAll returns the listed packages by ID, with their imports.
func describeAll(listed []*listedPackage, env Env) map[string]*Package {
	byID := make(map[string]*Package, len(listed))
	for _, l := range listed {
		byID[l.ImportPath] = l.describe(env)
	}
	for _, l := range listed {
		l.link(byID)
	}
	return byID
}

func (l *listedPackage) describe(env Env) *Package {
	p := &Package{
		ID: l.ImportPath, Path: l.path(), Name: l.Name, Dir: l.Dir, ForTest: l.ForTest,
		Files:        l.abs(l.GoFiles, l.CgoFiles),
		OtherFiles:   l.abs(l.CFiles, l.HFiles, l.SFiles),
		IgnoredFiles: l.abs(l.IgnoredGoFiles, l.IgnoredOtherFiles),
		Imports:      make(map[string]*Package),
		Module:       l.Module,
		Standard:     l.Standard,
		Arch:         env.GOARCH,
		rawCgo:       len(l.CgoFiles) > 0,
		exportFile:   l.Export,
	}
	if output := l.cgoOutput(); len(output) > 0 {
		p.Files, p.CgoOutput, p.rawCgo = l.abs(l.CompiledGoFiles), output, false
	}
	if l.Module != nil {
		p.GoVersion = "go" + cmp.Or(l.Module.GoVersion, "1.16") // what the go command assumes
	} else if release, _, _ := strings.Cut(env.GOVERSION, " "); version.IsValid(release) {
		p.GoVersion = release
	}
	if l.Error != nil {
		p.Err = l.Error
	}
	return p
}

func (l *listedPackage) link(byID map[string]*Package) {
	p := byID[l.ImportPath]
	written := make(map[string]string, len(l.ImportMap))
	for path, id := range l.ImportMap {
		written[id] = path
	}
	for _, id := range l.Imports {
		if dep := byID[id]; dep != nil && id != "unsafe" {
			p.Imports[cmp.Or(written[id], dep.Path)] = dep
		}
	}
}

// cgoOutput returns the compiled files that lie in the build cache.
func (l *listedPackage) cgoOutput() []string {
	return slices.DeleteFunc(slices.Clone(l.CompiledGoFiles), func(name string) bool { return !filepath.IsAbs(name) })
}

func (l *listedPackage) abs(lists ...[]string) []string {
	names := slices.Concat(lists...)
	for i, name := range names {
		if !filepath.IsAbs(name) {
			names[i] = filepath.Join(l.Dir, name)
		}
	}
	return names
}
