package fix

import (
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// program returns a command that calls step, which has the given body, for each of its arguments.
func program(imported, body, rest string) string {
	return "-- main.go --\npackage main\nimport (\"os\"; \"m.test/" + imported + "\")\n" +
		"func main() { for i := range os.Args { step(os.Args[i:]) } }\n" +
		"func step(xs []string) {\n" + body + "\n}\n" + rest + render
}

const (
	hook       = "package dbg\nvar Debug = func(string) {}\nfunc Show(s string) { println(s) }\n"
	hookOn     = hook + "func On() { Debug = Show }\n"
	callsDebug = "dbg.Debug(render(xs))\ndbg.Debug(render(xs[1:]))"
	switched   = "package dbg\nimport \"fmt\"\nvar on bool\nfunc Set(b bool) { on = b }\n"
	printfs    = switched + "func Debugf(format string, args ...any) { if on { fmt.Printf(format, args...) } }\n"
	throughAPI = "-- dbg/d.go --\npackage dbg\ntype Logger interface { Debug(string); DebugEnabled() bool }\n" +
		"func Step(l Logger, xs []string) { l.Debug(render(xs)) }\n" + render
	ownLogger = "type own struct{ on bool }\nfunc (l own) DebugEnabled() bool { return l.on }\n"
)

func TestLoggersWithNoTestOfTheirOwn(t *testing.T) {
	private := program("internal/dbg", callsDebug, "") + "-- internal/dbg/d.go --\n"
	for _, tc := range []struct {
		name, files string
		unsafe      bool
		want        []string // in the files
		left        []string
	}{
		{name: "hook", files: private + hookOn + "func Off() { Debug = func(string) {} }\n-- x_test.go --\npackage main\n" +
			"import \"m.test/internal/dbg\"\nfunc init() { dbg.Debug = dbg.Show }",
			want: []string{"if dbg.DebugEnabled {", "Show\n\tDebugEnabled = true", "DebugEnabled = false", "dbg.DebugEnabled = true"}},
		{name: "hook with a flag", files: private + hook + "var on bool\nfunc Enabled() bool { return on }\nfunc On() { on = true; Debug = Show }",
			want: []string{"if dbg.Enabled() {"}},
		{name: "hook with a flag that strays", files: private + hook +
			"var on bool\nfunc Enabled() bool { return on }\nfunc On() { on = true; Debug = Show }\nfunc Mute() { on = false }",
			want: []string{"if dbg.DebugEnabled {"}},
		{name: "hook with its address taken", files: private + hookOn + "var Slot = &Debug", left: []string{"no flag can follow", "no flag can follow"}},
		{name: "hook set out of sight", files: private + hookOn + "-- internal/dbg/x.go --\n//go:build ignore\npackage dbg\nfunc init() { Debug = Show }",
			left: []string{"may be set by x.go", "may be set by x.go"}},
		{name: "hook in the API", files: program("dbg", "dbg.Debug(render(xs))", "") + "-- dbg/d.go --\n" + hookOn, left: []string{"-api allows"}},
		{name: "private switch", files: private + switched + "func Debug(s string) { if on { fmt.Println(s) } }",
			want: []string{"if dbg.DebugEnabled() {", "func DebugEnabled() bool {\n\treturn on\n}"}},
		{name: "discarded", files: program("dbg", "dbg.Info(render(xs))", "") + "-- dbg/d.go --\npackage dbg\nimport (\"fmt\"; \"io\")\n" +
			"var out io.Writer = io.Discard\nfunc Set(w io.Writer) { out = w }\nfunc InfoEnabled() bool { return out != io.Discard }\n" +
			"func Info(s string) { emit(out, s) }\nfunc emit(w io.Writer, s string) { if w != io.Discard { fmt.Fprintln(w, s) } }",
			want: []string{"if dbg.InfoEnabled() {"}},
		{name: "printed", files: program("dbg", "dbg.Debugf(\"%q\", render(xs))\ndbg.Debugf(\"%s %T\", render(xs[1:]), render(xs[2:]))", "") +
			"-- dbg/d.go --\n" + printfs,
			want: []string{"type lazyText func() string", `"%q", lazyText(func() string { return render(xs) }))`, `"%s %T", lazyText(`},
			left: []string{"-api allows"}},
		{name: "interface", unsafe: true, files: program("dbg", "dbg.Step(own{len(xs) > 3}, xs)",
			ownLogger+"func (l own) Debug(s string) { if l.on { println(s) } }\n") + throughAPI,
			want: []string{"if l.DebugEnabled() {"}},
		{name: "interface that an importer contradicts", unsafe: true, files: program("dbg", "dbg.Step(own{}, xs)",
			ownLogger+"func (own) Debug(s string) { println(s) }\n") + throughAPI,
			left: []string{"the Debug of *main.own may do something while DebugEnabled says no"}},
		{name: "text for failures", files: program("dbg", "if err := check(len(xs), \"n\", render(xs)); err != nil { dbg.Show(err.Error()) }",
			"func check(n int, what, where string) error {\nif n == 2 { return &os.PathError{Op: what, Path: where} }\n"+
				"if n == 4 { return &os.LinkError{Old: where} }\nreturn nil\n}\n") + "-- dbg/d.go --\n" + hook,
			want: []string{"what string, where func() string)", "Path: where()", "func() string { return render(xs) })"}},
		{name: "a library's level in two builds", files: program("dbg", "dbg.Log.Debug(render(xs))", "") +
			"-- dbg/d.go --\npackage dbg\nimport \"log/slog\"\nvar Log = slog.Default()\n-- x_windows.go --\npackage main\nfunc windows() {}",
			want: []string{"if dbg.Log.Enabled(context.Background(), slog.LevelDebug) {"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			o := options(testmod.New(t, goMod+tc.files))
			o.Unsafe = tc.unsafe
			result := run(t, o, false)
			wantLeft(t, result, tc.left...)
			var text strings.Builder
			for _, f := range result.Files {
				text.Write(f.New)
			}
			for _, want := range tc.want {
				if !strings.Contains(text.String(), want) {
					t.Errorf("no %q in:\n%s", want, &text)
				}
			}
		})
	}
}
