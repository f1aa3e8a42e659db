package golangci

import (
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// The tests in a real golangci-lint are in tools/e2e.

func start(t *testing.T, config any) (register.LinterPlugin, error) {
	t.Cleanup(func() { settings.Flags = settings.Default() })
	newPlugin, err := register.GetPlugin("lazyvet")
	if err != nil {
		t.Fatal(err)
	}
	return newPlugin(config)
}

func TestSettings(t *testing.T) {
	p, err := start(t, map[string]any{
		"checks": []any{"-eagerlocal", "+reforce"},
		"level":  4,
		"logger": []any{"x.test/log.Say=debug", "x.test/log.Tell=trace:$0.Wants(1, 2)"},
		"guard":  "x.test/log.Wants",
		"cold":   true,
	})
	if err != nil {
		t.Fatal(err)
	}
	s := settings.Flags
	if s.Checks["eagerlocal"] || !s.Checks["reforce"] || !s.Checks["eagerarg"] || s.Level != loggers.V(4) ||
		len(s.Loggers) != 2 || len(s.Guards) != 1 || !s.Cold || s.Reach != settings.InFile {
		t.Errorf("the settings are %+v", s)
	}
	analyzers, err := p.BuildAnalyzers()
	if err != nil || analysis.Validate(analyzers) != nil {
		t.Errorf("the analyzers are not valid: %v, %v", err, analysis.Validate(analyzers))
	}
}

func TestWrongSettings(t *testing.T) {
	for want, config := range map[string]any{
		"must be a map": []any{"checks"},
		`"cheks": there is no such setting, only`: map[string]any{"cheks": "all"},
		`unknown check "eager"`:                   map[string]any{"checks": []any{"eager"}},
		`unknown level "loud"`:                    map[string]any{"level": "loud"},
		`setting "cold": "maybe"`:                 map[string]any{"cold": "maybe"},
		`setting "logger": want a word`:           map[string]any{"logger": map[string]any{"name": "Say"}},
	} {
		if _, err := start(t, config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", config, err, want)
		}
	}
}
