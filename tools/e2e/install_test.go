package e2e

import (
	"encoding/json"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

const modulePath = "github.com/lazyvet/lazyvet"

// TestInstall installs the checkout as a user would a release. Every source is
// a local file: no registry is asked for the module.
func TestInstall(t *testing.T) {
	checkout := shell{t: t, dir: root}
	checkout.run(0, "go", "mod", "download")
	modCache, _ := checkout.run(0, "go", "env", "GOMODCACHE")
	dependencies := fileURL(filepath.Join(strings.TrimSpace(modCache), "cache", "download"))
	// One module cache serves both, so that the dependencies are compiled once.
	isolated := []string{"GOMODCACHE=" + t.TempDir(), "GOFLAGS=-modcacherw", "GOSUMDB=off", "GOPRIVATE=", "GONOPROXY="}

	for _, tc := range []struct {
		name, version string
		publish       func(t *testing.T, version, dependencies string) (env []string)
	}{
		{"zip", "v0.1.0", publishZip},
		{"git", "v0.2.0", publishGit},
	} {
		t.Run(tc.name, func(t *testing.T) {
			bin := t.TempDir()
			env := slices.Concat(isolated, tc.publish(t, tc.version, dependencies), []string{"GOBIN=" + bin})
			shell{t, bin, env}.run(0, "go", "install", modulePath+"/cmd/lazyvet@"+tc.version)
			installed, err := exec.LookPath(filepath.Join(bin, "lazyvet"))
			if err != nil {
				t.Fatal(err)
			}
			vetsAndProfiles(t, installed, tc.version)
		})
	}
}

func publishZip(t *testing.T, version, dependencies string) []string {
	goMod, err := os.ReadFile(filepath.Join(root, "go.mod"))
	if err != nil {
		t.Fatal(err)
	}
	proxy := t.TempDir()
	versions := filepath.Join(proxy, modulePath, "@v")
	testmod.Write(t, versions, strings.ReplaceAll("-- list --\n$V\n-- $V.info --\n{\"Version\": \"$V\"}\n-- $V.mod --\n", "$V", version)+string(goMod))
	f, err := os.Create(filepath.Join(versions, version+".zip"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(zip.CreateFromDir(f, module.Version{Path: modulePath, Version: version}, root), f.Close()); err != nil {
		t.Fatal(err)
	}
	return []string{"GOPROXY=" + fileURL(proxy) + "," + dependencies}
}

func publishGit(t *testing.T, version, dependencies string) []string {
	repository := t.TempDir()
	shell{t: t, dir: repository}.run(0, "git", "init", "--bare")
	tree := shell{t, root, []string{"GIT_DIR=" + repository, "GIT_WORK_TREE=" + root, "GIT_CONFIG_GLOBAL=" + os.DevNull}}
	tree.run(0, "git", "add", "--all")
	tree.run(0, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--message", "Release")
	tree.run(0, "git", "tag", version)
	return []string{
		"GOPROXY=" + dependencies, "GONOPROXY=" + modulePath, "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url." + fileURL(repository) + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + modulePath,
	}
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func vetsAndProfiles(t *testing.T, installed, version string) {
	s := newProgram(t)
	if got, _ := s.run(0, installed, "-version"); !strings.Contains(got, version) {
		t.Errorf("-version printed %q, want %s", got, version)
	}
	for _, command := range [][]string{{installed}, {"go", "vet", "-vettool=" + installed}} {
		if got, want := s.analysisFindings(append(command, "-json", "./...")...), marked(t); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}

	s.run(0, installed, "profile", "-json", "profile.json", "run", ".")
	data, err := os.ReadFile(filepath.Join(s.dir, "profile.json"))
	type suggestion struct{ Expr string }
	var profile struct{ Suggestions []suggestion }
	if err := errors.Join(err, json.Unmarshal(data, &profile)); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(profile.Suggestions, suggestion{"table.Render()"}) {
		t.Errorf("the unread receipt is not among %q", profile.Suggestions)
	}
}
