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
	GOARCH, GOVERSION, GOCACHEPROG string
}

// listedPackage is what go list says of a package.
type listedPackage struct {
	ImportPath, Name, Dir, ForTest string
	Standard, DepOnly              bool
	Match                          []string
	Module                         *Module

	GoFiles, CgoFiles, CompiledGoFiles []string
	IgnoredGoFiles, IgnoredOtherFiles  []string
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

func (c Config) list(ctx context.Context, patterns []string, flags ...string) ([]*listedPackage, error) {
	var fields []string
	for field := range reflect.TypeFor[listedPackage]().Fields() {
		// Asking for this field is enough to run cgo.
		if field.Name != "CompiledGoFiles" || slices.Contains(flags, "-compiled") {
			fields = append(fields, field.Name)
		}
	}
	// A default.pgo file would make a variant of every dependency.
	args := []string{"list", "-e", "-pgo=off", "-json=" + strings.Join(fields, ",")}
	if c.Tags != "" {
		args = append(args, "-tags="+c.Tags)
	}
	stdout, stderr, err := c.goCommand(ctx, slices.Concat(args, flags, []string{"--"}, patterns)...)
	if err != nil {
		return nil, err
	}
	if m := unmatched.FindSubmatch(stderr); m != nil {
		return nil, errors.New(string(m[1]))
	}
	var listed []*listedPackage
	for dec := json.NewDecoder(bytes.NewReader(stdout)); dec.More(); {
		l := new(listedPackage)
		if err := dec.Decode(l); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		listed = append(listed, l)
	}
	return listed, nil
}

func (c Config) env(ctx context.Context) (Env, error) {
	var env Env
	stdout, _, err := c.goCommand(ctx, "env", "-json", "GOARCH", "GOVERSION", "GOCACHEPROG")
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
	if _, set := os.LookupEnv("GOGC"); !set {
		cmd.Env = append(cmd.Env, "GOGC=400") // its heap is small and nearly all live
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

func (l *listedPackage) describe(env Env) *Package {
	path, _, _ := strings.Cut(l.ImportPath, " [")
	p := &Package{
		ID: l.ImportPath, Path: path, Name: l.Name, Dir: l.Dir, ForTest: l.ForTest,
		Files:        l.abs(l.GoFiles, l.CgoFiles),
		OtherFiles:   l.abs(l.CFiles, l.HFiles, l.SFiles),
		IgnoredFiles: l.abs(l.IgnoredGoFiles, l.IgnoredOtherFiles),
		Imports:      make(map[string]*Package),
		Module:       l.Module,
		Standard:     l.Standard,
		Arch:         env.GOARCH,
		rawCgo:       len(l.CgoFiles) > 0,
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

func (l *listedPackage) abs(lists ...[]string) []string {
	names := slices.Concat(lists...)
	for i, name := range names {
		if !filepath.IsAbs(name) {
			names[i] = filepath.Join(l.Dir, name)
		}
	}
	return names
}
