// Package golangci registers lazyvet as a module plugin of golangci-lint v2.
// Import it for its effect; docs/integrations.md shows how.
package golangci

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/settings"
	"github.com/lazyvet/lazyvet/passes/lazyflow"
	"github.com/lazyvet/lazyvet/passes/thunkuse"
)

func init() { register.Plugin("lazyvet", newPlugin) }

type plugin struct{}

func newPlugin(config any) (register.LinterPlugin, error) {
	values, ok := config.(map[string]any)
	if !ok && config != nil {
		return nil, fmt.Errorf("settings must be a map from names to values, not %v", config)
	}
	// The settings are the analyzers' flags, so the two cannot drift apart.
	flags := flag.NewFlagSet("lazyvet", flag.ContinueOnError)
	settings.Flags.Register(flags)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := set(flags, name, values[name]); err != nil {
			return nil, fmt.Errorf("setting %q: %w", name, err)
		}
	}
	// golangci-lint drops a fix's edits to other files and applies the rest.
	settings.Flags.Reach = settings.InFile
	return plugin{}, nil
}

func set(flags *flag.FlagSet, name string, value any) error {
	if flags.Lookup(name) == nil {
		var names []string
		flags.VisitAll(func(f *flag.Flag) { names = append(names, f.Name) })
		return fmt.Errorf("there is no such setting, only %s", strings.Join(names, ", "))
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	var words []string
	for _, item := range items {
		switch item.(type) {
		case string, bool, int, int64, float64:
			words = append(words, fmt.Sprint(item))
		default:
			return fmt.Errorf("want a word, a number or a list of them, not %v", value)
		}
	}
	if name == "checks" { // one list; the other flags are repeated
		words = []string{strings.Join(words, ",")}
	}
	for _, word := range words {
		if err := flags.Set(name, word); err != nil {
			return fmt.Errorf("%q: %w", word, err)
		}
	}
	return nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

// BuildAnalyzers returns both passes as one analyzer. It has the linter's name,
// or else golangci-lint would put its name in front of each message.
func (plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	passes := []*analysis.Analyzer{lazyflow.Analyzer, thunkuse.Analyzer}
	merged := &analysis.Analyzer{Name: "lazyvet", Doc: "find work that is done and never needed"}
	for _, a := range passes {
		for _, required := range a.Requires {
			if !slices.Contains(merged.Requires, required) {
				merged.Requires = append(merged.Requires, required)
			}
		}
	}
	merged.Run = func(pass *analysis.Pass) (any, error) {
		inner := *pass
		inner.Report = func(d analysis.Diagnostic) {
			d.Related = nil // each would become an issue of its own, which outlasts --fix
			pass.Report(d)
		}
		for _, a := range passes {
			inner.Analyzer = a
			if _, err := a.Run(&inner); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
	return []*analysis.Analyzer{merged}, nil
}
