// Package vettool answers go vet and go fix, which start a tool once for each package.
//
// Package unitchecker does the work. This package spares it what a dependency
// does not need, which is where most of a cold run's time would go.
package vettool

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"go/build"
	"go/token"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// Invoked reports whether the arguments are those of go vet or go fix.
func Invoked(args []string) bool {
	if len(args) == 0 {
		return false
	}
	if last := args[len(args)-1]; strings.HasSuffix(last, ".cfg") {
		info, err := os.Stat(last)
		return err == nil && !info.IsDir()
	}
	return slices.Contains(args, "-flags") || slices.Contains(args, "-V=full")
}

// Main runs the analyzers of d as the command line asks, and exits.
func Main(d *driver.Driver) {
	settings.Flags.Register(flag.CommandLine)
	settings.Flags.ThisBuildOnly = true
	// If there is no readable configuration, unitchecker says so.
	var cfg unitchecker.Config
	data, err := os.ReadFile(os.Args[len(os.Args)-1])
	if err == nil && json.Unmarshal(data, &cfg) == nil && cfg.VetxOnly {
		if d.NoFacts(cfg.ImportPath, cfg.GoFiles) && exportTypes(&cfg) == nil {
			os.Exit(0)
		}
		settings.Flags.FactsOnly = true
		unitchecker.Main(factsOnly(d)...)
	}
	unitchecker.Main(withNotices(d)...)
}

// factsOnly returns analyzers that need the facts and do nothing else.
// They keep their names and flags, which the command line may mention.
func factsOnly(d *driver.Driver) (idle []*analysis.Analyzer) {
	for _, a := range d.Analyzers {
		idle = append(idle, &analysis.Analyzer{
			Name: a.Name, Doc: a.Doc, Flags: a.Flags, Requires: []*analysis.Analyzer{d.Facts},
			Run: func(*analysis.Pass) (any, error) { return nil, nil },
		})
	}
	return idle
}

// withNotices returns the analyzers, made to wait for one that prints the notices.
func withNotices(d *driver.Driver) (analyzers []*analysis.Analyzer) {
	notices := &analysis.Analyzer{
		Name: "notices", Doc: "print what was left unanalyzed", Requires: []*analysis.Analyzer{d.Facts},
		Run: func(pass *analysis.Pass) (any, error) {
			for _, notice := range d.Notices(pass.Fset, pass.ResultOf[d.Facts]) {
				fmt.Fprintln(os.Stderr, notice)
			}
			return nil, nil
		},
	}
	for _, a := range d.Analyzers {
		// The checks add notices, and do their work in what they require.
		notices.Requires = append(notices.Requires, a.Requires...)
		waiting := *a
		waiting.Requires = append(slices.Clip(a.Requires), notices)
		analyzers = append(analyzers, &waiting)
	}
	return analyzers
}

// exportTypes writes what the importers of a package without facts need: its
// types. For that, no function body has to be checked.
func exportTypes(cfg *unitchecker.Config) error {
	p := &load.Package{
		Path: cfg.ImportPath, Files: cfg.GoFiles, GoVersion: cfg.GoVersion, Arch: build.Default.GOARCH,
		Imports: make(map[string]*load.Package),
	}
	for written, path := range cfg.ImportMap {
		p.Imports[written] = &load.Package{Path: path}
	}
	fset := token.NewFileSet()
	universe := load.NewUniverse(fset, func(dep *load.Package) ([]byte, error) { return readVetx(cfg.PackageVetx[dep.Path]) })
	api, err := p.CheckAPI(fset, nil, p.Importer(universe.Import))
	if err != nil {
		return err
	}
	export, err := load.Export(fset, api)
	if err != nil {
		return err
	}
	return writeVetx(cfg.VetxOutput, export)
}

// A vetx file, in the unitchecker that go.mod pins, holds a magic word, the
// lengths of the types and the facts, and then both. The types are export data
// without its first byte. Every test under go vet fails if that changes.
const (
	vetxMagic    = "vetx"
	vetxHeader   = 12
	exportPrefix = "i"
)

func readVetx(name string) (export []byte, err error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	if len(data) >= vetxHeader && string(data[:len(vetxMagic)]) == vetxMagic {
		if size := binary.LittleEndian.Uint32(data[len(vetxMagic):]); int64(size) <= int64(len(data)-vetxHeader) {
			return append([]byte(exportPrefix), data[vetxHeader:][:size]...), nil
		}
	}
	return nil, errors.New(name + " is not a vetx file")
}

func writeVetx(name string, export []byte) error {
	types := export[len(exportPrefix):]
	data := binary.LittleEndian.AppendUint32([]byte(vetxMagic), uint32(len(types)))
	data = binary.LittleEndian.AppendUint32(data, 0)
	return os.WriteFile(name, append(data, types...), 0o666)
}
