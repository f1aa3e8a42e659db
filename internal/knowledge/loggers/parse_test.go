package loggers

import (
	"go/ast"
	"strings"
	"testing"
)

func TestParseLevel(t *testing.T) {
	for text, want := range map[string]Level{
		"error": Error, "WARN": Warn, "info": Default, "debug": V(4), "trace": V(6), "0": Info, "3": V(3), "4": V(4),
		"": NoLevel, "-1": NoLevel, "unknown": NoLevel, "loud": NoLevel,
	} {
		got, err := ParseLevel(text)
		if got != want || (err != nil) != (want == NoLevel) {
			t.Errorf("ParseLevel(%q) = %v, %v; want %v", text, got, err, want)
		}
		if again, _ := ParseLevel(got.String()); again != got {
			t.Errorf("%v is read back as %v", got, again)
		}
	}
}

func TestDescribe(t *testing.T) {
	for level, want := range map[Level]string{Warn: "warn", Info: "info", V(2): "V(2)", V(4): "V(4)", Debug: "debug", Muted: "info"} {
		if got := level.Describe(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestParseLogger(t *testing.T) {
	for text, want := range map[string]Logger{
		"p.Debugf=debug":           {Name: "p.Debugf", Level: Debug},
		" p.L.Log* = 5 : $0.On() ": {Name: "p.L.Log*", Level: V(5), Guard: "$0.On()"},
		"p.Infof=info":             {Name: "p.Infof", Level: Info},
		"p.Infof=muted":            {Name: "p.Infof", Level: Muted},
		"p.Log=$0":                 {Name: "p.Log", LevelParam: 1},
		"p.Audit=off:{p}.Enabled":  {Name: "p.Audit", Guard: "{p}.Enabled"},
		"p.L.With=with":            {Name: "p.L.With", Role: With},
		"p.String=field":           {Name: "p.String", Role: Field},
	} {
		if got, err := ParseLogger(text); got != want || err != nil {
			t.Errorf("ParseLogger(%q) = %+v, %v; want %+v", text, got, err, want)
		}
	}
}

func TestParseLoggerRejects(t *testing.T) {
	for text, want := range map[string]string{
		"p.Debugf":                 "want NAME=LEVEL",
		"Debugf=debug":             "want NAME=LEVEL",
		"p.F=loud":                 `unknown level "loud"`,
		"p.F=$x":                   "$x is not the number of an argument",
		"p.F=$-1":                  "$-1 is not the number of an argument",
		"p.F=debug:$0.On(":         "not a Go expression",
		"p.F=debug:verbose":        "cannot contain verbose",
		"p.F=debug:$0.flags[1]":    "cannot contain $0.flags[1]",
		"p.F=debug:$0()":           "cannot contain $0()",
		"p.F=debug:$0.On($1...)":   "cannot contain $0.On($1...)",
		"p.F=debug:$0.level < -$1": "cannot contain -$1",
	} {
		if _, err := ParseLogger(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseLogger(%q): got error %v, want %q", text, err, want)
		}
	}
}

func TestGuardPlaceholders(t *testing.T) {
	guard, err := ParseGuard("!{example.com/a-b/log}.Quiet($12, -1, nil)")
	if err != nil {
		t.Fatal(err)
	}
	call := guard.(*ast.UnaryExpr).X.(*ast.CallExpr)
	if path, ok := Package(call.Fun.(*ast.SelectorExpr).X); path != "example.com/a-b/log" || !ok {
		t.Errorf("Package = %q, %v", path, ok)
	}
	if n, ok := Argument(call.Args[0].(*ast.Ident)); n != 12 || !ok {
		t.Errorf("Argument = %d, %v", n, ok)
	}
	if _, ok := Argument(call.Args[2].(*ast.Ident)); ok {
		t.Error("nil is an argument")
	}
}

func TestFind(t *testing.T) {
	users := []Logger{{Name: "log/slog.Info", Level: Trace}, {Name: "p.Debug*", Level: Debug}}
	for name, want := range map[string]Level{
		"log/slog.Info": Trace, "log/slog.Debug": Debug, "p.Debug": Debug, "p.Debugf": Debug,
		"p.Debugger.Run": NoLevel, "p.Info": NoLevel,
	} {
		got := NoLevel
		if l := Find(name, users); l != nil {
			got = l.Level
		}
		if got != want {
			t.Errorf("%s has level %v, want %v", name, got, want)
		}
	}
}

func TestAsks(t *testing.T) {
	users := []Logger{{Name: "example.com/log.L.Debug", Guard: "$0.Core().On()"}}
	for _, test := range []struct {
		path, name string
		want       bool
	}{
		{"log/slog", "Enabled", true},
		{"example.com/log", "Core", true},
		{"example.com/log/core", "On", true},
		{"example.com/log", "Debug", false},
		{"example.org/other", "On", false},
	} {
		if got := Asks(test.path, test.name, users); got != test.want {
			t.Errorf("Asks(%s, %s) = %v", test.path, test.name, got)
		}
	}
}
