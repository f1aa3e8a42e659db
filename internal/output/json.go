package output

import (
	"encoding/json"
	"io"

	"github.com/lazyvet/lazyvet/internal/finding"
)

type jsonFinding struct {
	Category string `json:"category,omitempty"`
	jsonStep
	Fixes   []jsonFix  `json:"suggested_fixes,omitempty"`
	Related []jsonStep `json:"related,omitempty"`
	// Assumptions are those of a fix that only -unsafe-fixes makes.
	Assumptions []string `json:"unsafe_fix_assumes,omitempty"`
	Share       *float64 `json:"cpu_share,omitempty"`
	AllocShare  *float64 `json:"alloc_share,omitempty"`
}

type jsonStep struct {
	Posn    string `json:"posn"`
	End     string `json:"end"`
	Message string `json:"message"`
}

type jsonFix struct {
	Message string     `json:"message"`
	Edits   []jsonEdit `json:"edits"`
}

type jsonEdit struct {
	Filename string `json:"filename"`
	Start    int    `json:"start"`
	End      int    `json:"end"`
	New      string `json:"new"`
}

// WriteJSON writes findings as the drivers of go/analysis do: by package, then by analyzer.
func WriteJSON(w io.Writer, findings []Finding) error {
	tree := make(map[string]map[string][]jsonFinding)
	for _, f := range findings {
		if tree[f.Package] == nil {
			tree[f.Package] = make(map[string][]jsonFinding)
		}
		tree[f.Package][f.Analyzer] = append(tree[f.Package][f.Analyzer], findingJSON(f))
	}
	enc := json.NewEncoder(w)
	enc.SetIndent("", "\t")
	enc.SetEscapeHTML(false)
	return enc.Encode(tree)
}

func findingJSON(f Finding) jsonFinding {
	out := jsonFinding{Category: f.Check, jsonStep: stepJSON(f.Step), Assumptions: finding.AssumptionsIn(f.Message)}
	out.Share, out.AllocShare = f.Shares()
	for _, step := range f.Flow {
		out.Related = append(out.Related, stepJSON(step))
	}
	for _, fix := range f.Fixes {
		var edits []jsonEdit
		for _, e := range fix.Edits {
			edits = append(edits, jsonEdit{e.Pos.Filename, e.Pos.Offset, e.End.Offset, e.New})
		}
		out.Fixes = append(out.Fixes, jsonFix{fix.Message, edits})
	}
	return out
}

func stepJSON(s Step) jsonStep { return jsonStep{s.Pos.String(), s.End.String(), s.Message} }
