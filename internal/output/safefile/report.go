package safefile

import (
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// WriteReport writes a file that the user has named, unless [CheckNotSource] refuses it.
// It follows symbolic links, and keeps the mode and the owner of a file that it replaces.
// A pipe, a device or an open descriptor, such as /dev/stdout, cannot be replaced and is written to.
func WriteReport(name string, text []byte) error {
	if err := CheckNotSource(name); err != nil {
		return err
	}
	if IsStream(name) {
		return writeStream(name, text)
	}
	d, err := reportAt(name)
	if err != nil {
		return err
	}
	ctx, release := holdSignals(context.Background())
	defer release()
	return d.replace(ctx, text)
}

// CheckReport returns the error that [WriteReport] would, as far as that can be known, and changes nothing.
func CheckReport(name string) error {
	if err := CheckNotSource(name); err != nil {
		return err
	}
	if IsStream(name) {
		return nil // opening a pipe would end its reader's input
	}
	d, err := reportAt(name)
	if err != nil {
		return err
	}
	staged, err := d.stage("new", nil)
	discard(staged)
	return err
}

func reportAt(name string) (destination, error) {
	d := destination{path: follow(name)}
	info, err := os.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return d, nil
	} else if err != nil {
		return d, err
	}
	d.info = info
	return d, d.writable()
}

// CheckName refuses, as the value of a flag, what looks like the next argument.
func CheckName(name string) error {
	if strings.HasPrefix(name, "-") || strings.HasSuffix(name, "...") || strings.HasSuffix(name, ".go") {
		return fmt.Errorf("refusing to write a report to %s; name a file for it first", name)
	}
	return nil
}

// CheckNotSource refuses a name that is, or leads to, a source file or the place for one.
func CheckNotSource(name string) error {
	resolved, _ := filepath.EvalSymlinks(name) // this goes past a descriptor
	if slices.ContainsFunc([]string{name, follow(name), resolved}, isSourceName) || holdsGo(name) {
		return fmt.Errorf("refusing to write a report to %s, which is source", name)
	}
	return nil
}

// sourceExtensions are those of the files that the go command builds from, in lower case.
var sourceExtensions = strings.Fields(`.go .mod .sum .work
	.c .cc .cpp .cxx .m .h .hh .hpp .hxx .f .for .f90 .s .sx .swig .swigcxx .syso`)

func isSourceName(name string) bool {
	dir, base := filepath.Split(strings.ToLower(name))
	listsVendored := base == "modules.txt" && filepath.Base(dir) == "vendor"
	return listsVendored || slices.Contains(sourceExtensions, filepath.Ext(base))
}

// holdsGo finds source that is compiled through a link, and has any name itself.
func holdsGo(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.PackageClauseOnly)
	return err == nil
}

// descriptor matches the names that stand for an open file.
var descriptor = regexp.MustCompile(`^/(dev|proc/.+)/fd/\d+$`)

// follow returns where name leads. Unlike filepath.EvalSymlinks, it
// needs no file to be there, and stops at the name of a descriptor.
func follow(name string) string {
	for range limits.LinksFollowed {
		dir, base := filepath.Split(name) // not cleaned, since ".." may come after a link
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			name = filepath.Join(resolved, base)
		}
		target, err := os.Readlink(name)
		if err != nil || descriptor.MatchString(name) {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Dir(name) + string(filepath.Separator) + target
		}
		name = target
	}
	return name
}

// IsStream reports whether name is a pipe, a device or an open descriptor, and so has no text to replace.
func IsStream(name string) bool {
	info, err := os.Stat(name)
	if err != nil || info.IsDir() {
		return false
	}
	return !info.Mode().IsRegular() || descriptor.MatchString(follow(name))
}

func writeStream(name string, text []byte) error {
	// Opened anew, a file that standard output goes to would lose what was printed.
	for _, std := range []*os.File{os.Stdout, os.Stderr} {
		if isOpenAs(std, name) {
			_, err := std.Write(text)
			return err
		}
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(text)
	return errors.Join(err, f.Close())
}

func isOpenAs(f *os.File, name string) bool {
	open, openErr := f.Stat()
	named, namedErr := os.Stat(name)
	return openErr == nil && namedErr == nil && os.SameFile(open, named)
}
