package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/checks"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/baseline"
	"github.com/lazyvet/lazyvet/internal/output/hot"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/output/sarif"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// A job is one standalone run.
type job struct {
	*options
	dir     string
	known   *baseline.Baseline // or nil
	profile *hot.Profile       // or nil

	findings []output.Finding
	notices  []string
}

func (o *options) run() int {
	j := &job{options: o}
	err := j.readInputs()
	if err == nil {
		err = j.publish(j.analyze(context.Background()))
	}
	switch {
	case err != nil:
		fmt.Fprintln(os.Stderr, j.shorten(err.Error()))
		return exitFailure
	case len(j.findings) > 0 && !j.json:
		return exitFindings
	}
	return exitOK
}

// readInputs opens the user's files first, so that a bad one does not cost a whole analysis.
func (j *job) readInputs() (err error) {
	if j.dir, err = os.Getwd(); err != nil {
		return err
	}
	if j.baseline != "" {
		if j.known, err = baseline.Read(j.baseline); err != nil {
			return fmt.Errorf("-baseline: %w", err)
		}
	}
	if j.writeBaseline != "" && !safefile.IsStream(j.writeBaseline) {
		if _, err := baseline.Read(j.writeBaseline); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("-write-baseline replaces only a baseline: %w", err)
		}
	}
	for _, name := range []string{j.sarif, j.writeBaseline} {
		if err := safefile.CheckNotSource(name); err != nil {
			return err
		}
	}
	if j.hot != "" {
		if j.profile, err = hot.Read(j.hot); err != nil {
			return fmt.Errorf("-hot: %w", err)
		}
		if j.settings.Profile = j.profile; j.profile.Empty() {
			j.noticef("%s has no samples with source lines; profile a longer run", j.hot)
		}
	}
	return nil
}

func (j *job) analyze(ctx context.Context) error {
	progress := newProgress(os.Stderr)
	defer progress.clear()
	progress.show("listing packages")
	graph, err := load.List(ctx, j.build.config(j.patterns...))
	if err != nil {
		return err
	}
	c, err := cache.Open(graph.Env.GOCACHEPROG)
	if err != nil {
		j.noticef("running without a cache: %v", err)
		c = cache.Off
	}
	defer func() {
		if err := c.Close(); err != nil {
			j.noticef("the cache failed: %v", err)
		}
	}()
	d := checks.Driver(j.settings, c)
	d.Progress = func(done, total int, id string) { progress.show(fmt.Sprintf("%d/%d %s", done, total, id)) }
	if j.fix {
		return j.runFix(ctx, graph, d, progress.clear)
	}
	out, err := d.Run(ctx, graph.Roots)
	j.findings, j.notices = out.Findings, append(j.notices, out.Notices...)
	return err
}

func (j *job) noticef(format string, args ...any) {
	j.notices = append(j.notices, "lazyvet: "+fmt.Sprintf(format, args...))
}

// publish writes what was found, also if the analysis failed in part.
func (j *job) publish(failure error) error {
	if j.writeBaseline != "" && failure == nil {
		failure = j.record()
	}
	j.sift()
	err := errors.Join(failure, j.print(failure), j.writeSARIF(failure))
	for _, notice := range j.notices {
		fmt.Fprintln(os.Stderr, j.shorten(notice))
	}
	return err
}

func (j *job) record() error {
	root := filepath.Dir(j.writeBaseline)
	if safefile.IsStream(j.writeBaseline) {
		root = j.dir
	}
	data, err := baseline.Encode(root, j.findings)
	if err != nil {
		return err
	}
	if err := safefile.WriteReport(j.writeBaseline, data); err != nil {
		return err
	}
	j.noticef("recorded %s in %s", count(len(j.findings)), j.writeBaseline)
	j.findings = nil
	return nil
}

// sift drops the findings that are known or cold.
func (j *job) sift() {
	if j.known != nil {
		j.findings = j.known.Filter(j.findings)
	}
	if j.profile == nil || len(j.findings) == 0 {
		return
	}
	j.findings = output.HottestFirst(j.findings) // among those of equal share
	if !j.profile.Rank(j.findings) && !j.profile.Empty() {
		j.noticef("%s has no sample in any file with a finding; is it a profile of this code?", j.hot)
	}
	all := len(j.findings)
	j.findings = slices.DeleteFunc(j.findings, func(f output.Finding) bool { return 100**f.Share < j.hotMin })
	if cold := all - len(j.findings); cold > 0 {
		j.noticef("hid %s below %g%% of the profile", count(cold), j.hotMin)
	}
}

func (j *job) print(failure error) error {
	switch {
	case j.json && failure != nil && len(j.findings) == 0:
		return nil // an empty object would say that all is well
	case j.json:
		return output.WriteJSON(os.Stdout, j.findings)
	case j.diff: // standard output holds the diff
		return output.WriteText(os.Stderr, j.dir, j.findings)
	case j.profile != nil: // it has ranked them
		return output.WriteText(os.Stdout, j.dir, j.findings)
	}
	return output.WriteText(os.Stdout, j.dir, output.HottestFirst(j.findings))
}

func (j *job) writeSARIF(failure error) error {
	if j.sarif == "" {
		return nil
	}
	run := sarif.Run{Version: version(), Root: j.dir, Findings: j.findings, Notices: j.notices, Err: failure}
	for _, c := range settings.Checks {
		help, _ := checks.Page(c.Name)
		run.Rules = append(run.Rules, sarif.Rule{Name: c.Name, Summary: c.Summary, Help: help})
	}
	data, err := sarif.Encode(run)
	if err != nil {
		return err
	}
	return safefile.WriteReport(j.sarif, data)
}

// shorten makes the file name that starts each line relative.
func (j *job) shorten(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimPrefix(line, j.dir+string(os.PathSeparator))
	}
	return strings.Join(lines, "\n")
}

func count(findings int) string {
	if findings == 1 {
		return "1 finding"
	}
	return fmt.Sprintf("%d findings", findings)
}
