// Package sarif writes findings as SARIF 2.1.0, for code scanning services and editors.
package sarif

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"go/token"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/baseline"
)

const (
	schema     = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	sourceRoot = "%SRCROOT%"
)

// A Run is what one invocation of lazyvet found.
type Run struct {
	Version  string // of lazyvet
	Root     string // the absolute directory that file names are relative to
	Rules    []Rule
	Findings []output.Finding
	Notices  []string
	Err      error // why the findings are incomplete, if they are
}

// A Rule describes a check.
type Rule struct{ Name, Summary, Help string }

// Encode returns the SARIF log of r.
func Encode(r Run) ([]byte, error) {
	out := run{
		Tool:               tool{toolComponent{Name: "lazyvet", Version: r.Version, Rules: []reportingDescriptor{}}},
		Invocations:        []invocation{r.invocation()},
		OriginalURIBaseIDs: map[string]artifactLocation{sourceRoot: {URI: strings.TrimSuffix(fileURI(r.Root), "/") + "/"}},
		ColumnKind:         "utf16CodeUnits",
		Results:            []result{},
	}
	for _, rule := range r.Rules {
		out.Tool.Driver.Rules = append(out.Tool.Driver.Rules, reportingDescriptor{rule.Name, message{rule.Summary}, message{rule.Help}})
	}
	e := &encoder{root: r.Root, seen: make(map[baseline.Identity]int)}
	for _, f := range r.Findings {
		out.Results = append(out.Results, e.result(f))
	}
	data, err := json.MarshalIndent(log{schema, "2.1.0", []run{out}}, "", "\t")
	return append(data, '\n'), err
}

func (r Run) invocation() invocation {
	inv := invocation{ExecutionSuccessful: r.Err == nil}
	if r.Err != nil {
		inv.Notifications = append(inv.Notifications, notification{"error", plain(r.Err.Error())})
	}
	for _, notice := range r.Notices {
		inv.Notifications = append(inv.Notifications, notification{"note", plain(notice)})
	}
	return inv
}

type encoder struct {
	root  string
	files output.Files
	seen  map[baseline.Identity]int
}

func (e *encoder) result(f output.Finding) result {
	id := baseline.Identify(e.root, f)
	e.seen[id]++
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", id.Dir, id.Decl, id.Check, id.Code))
	res := result{
		RuleID:              f.Check,
		Level:               "warning",
		Message:             plain(f.Message),
		Locations:           []location{{PhysicalLocation: e.physical(f.Step)}},
		PartialFingerprints: map[string]string{"lazyvet/v1": fmt.Sprintf("%x:%d", sum[:16], e.seen[id])},
	}
	if len(f.Flow) > 0 {
		var flow threadFlow
		for _, step := range slices.Concat([]output.Step{f.Step}, f.Flow) {
			flow.Locations = append(flow.Locations, threadFlowLocation{location{e.physical(step), plain(step.Message)}})
		}
		res.CodeFlows = []codeFlow{{[]threadFlow{flow}}}
	}
	for _, suggested := range f.Fixes {
		if len(suggested.Edits) > 0 {
			res.Fixes = append(res.Fixes, e.fix(suggested))
		}
	}
	res.Properties = properties{Assumptions: finding.AssumptionsIn(f.Message)}
	res.Properties.CPUShare, res.Properties.AllocShare = f.Shares()
	return res
}

func (e *encoder) fix(suggested output.Fix) fix {
	var changes []artifactChange
	for _, edit := range suggested.Edits {
		file := e.artifact(edit.Pos.Filename)
		i := slices.IndexFunc(changes, func(c artifactChange) bool { return c.ArtifactLocation == file })
		if i < 0 {
			i, changes = len(changes), append(changes, artifactChange{ArtifactLocation: file})
		}
		changes[i].Replacements = append(changes[i].Replacements, replacement{e.region(edit.Pos, edit.End), message{edit.New}})
	}
	return fix{plain(suggested.Message), changes}
}

func (e *encoder) physical(s output.Step) physicalLocation {
	if !s.Pos.IsValid() {
		return physicalLocation{}
	}
	return physicalLocation{e.artifact(s.Pos.Filename), e.region(s.Pos, s.End)}
}

func (e *encoder) artifact(name string) artifactLocation {
	if name = output.ShortPath(e.root, name); filepath.IsAbs(name) {
		return artifactLocation{URI: fileURI(name)}
	}
	return artifactLocation{(&url.URL{Path: filepath.ToSlash(name)}).String(), sourceRoot}
}

func (e *encoder) region(pos, end token.Position) region {
	r := region{StartLine: pos.Line, StartColumn: e.column(pos)}
	if end.Filename == pos.Filename && end.Line >= pos.Line { // a //line directive may come between
		r.EndLine, r.EndColumn = end.Line, e.column(end)
	}
	return r
}

// column converts from bytes to UTF-16 code units, of which a byte-order mark is none.
func (e *encoder) column(pos token.Position) int {
	line := e.files.Line(pos)
	if pos.Column < 1 || line == "" {
		return pos.Column
	}
	before := strings.TrimPrefix(line[:min(len(line), pos.Column-1)], "\ufeff")
	return 1 + len(utf16.Encode([]rune(before)))
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// brackets are escaped where a viewer would show Go's fs[i](x) as a link to x.
var brackets = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)

func plain(text string) message {
	if strings.Contains(text, "](") {
		text = brackets.Replace(text)
	}
	return message{text}
}
