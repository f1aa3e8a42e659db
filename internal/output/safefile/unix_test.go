//go:build unix

package safefile

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func wantText(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q: %v", name, got, want, err)
	}
}

func TestSignalsAreHeld(t *testing.T) {
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGABRT} {
		files := threeFiles(t)
		ctx, release := holdSignals(context.Background())
		err := replaceAll(ctx, files, func(from, to string) error {
			if ctx.Err() == nil {
				must(t, syscall.Kill(os.Getpid(), sig))
				<-ctx.Done()
			}
			return os.Rename(from, to)
		})
		release()
		wantError(t, err, "no file was changed")
		wantTexts(t, files, "old old old")
	}
}

func TestReportKeepsModesAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	wantMode := func(want os.FileMode) {
		t.Helper()
		if info, err := os.Stat("deep/report"); err != nil || info.Mode() != want {
			t.Errorf("got %v, %v; want the mode %v", info, err, want)
		}
	}
	must(t, os.MkdirAll("deep/er", 0o777))
	must(t, os.Symlink("deep/er", "short"))
	must(t, os.Symlink("../report", "short/link"))
	must(t, WriteReport("short/link", []byte("first")))
	wantMode(0o640)
	must(t, os.Chmod("deep/report", 0o604))
	must(t, WriteReport("short/link", []byte("second")))
	wantMode(0o604)
	wantText(t, "deep/report", "second")

	must(t, WriteReport(strings.Repeat("é", 127), nil))
}

func TestReportRefuses(t *testing.T) {
	t.Chdir(t.TempDir())
	const text = "// A comment.\npackage p\n"
	must(t, os.Mkdir("vendor", 0o777))
	must(t, os.WriteFile("go.mod", []byte("module m"), 0o666))
	must(t, os.WriteFile("shared.txt", []byte(text), 0o666))
	must(t, os.WriteFile("frozen", nil, 0o444))
	for link, target := range map[string]string{"first": "second", "second": "go.mod", "dangling": "new.go", "loop": "loop"} {
		must(t, os.Symlink(target, link))
	}
	for name, want := range map[string]string{
		"a.go": "is source", "A.GO": "is source", "a_amd64.s": "is source", "go.work": "is source", "go.sum": "is source",
		"vendor/modules.txt": "is source", "first": "is source", "dangling": "is source", "shared.txt": "is source",
		"frozen": "read-only", "vendor": "is a directory", "absent/report": "cannot write absent/report", "loop": "symbolic links",
	} {
		wantError(t, CheckReport(name), want)
		wantError(t, WriteReport(name, nil), want)
	}
	wantText(t, "go.mod", "module m")
	wantText(t, "shared.txt", text)
}

func TestCheckReportLeavesNothing(t *testing.T) {
	files := threeFiles(t)
	must(t, CheckReport(filepath.Join(filepath.Dir(files[0].Path), "report")))
	wantTexts(t, files, "old old old")
}

func TestReportToDescriptors(t *testing.T) {
	nameOf := func(f *os.File) string { return fmt.Sprint("/dev/fd/", f.Fd()) }
	r, w, err := os.Pipe()
	must(t, err)
	must(t, CheckReport(nameOf(w)))
	must(t, WriteReport(nameOf(w), []byte("piped")))
	must(t, w.Close())
	if got, err := io.ReadAll(r); err != nil || string(got) != "piped" {
		t.Errorf("the pipe gave %q, %v", got, err)
	}
	must(t, r.Close())

	f, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	_, err = f.WriteString("printed, ")
	must(t, err)
	must(t, WriteReport(nameOf(f), []byte("then written")))
	must(t, f.Close())
	wantText(t, f.Name(), "printed, then written")
}
