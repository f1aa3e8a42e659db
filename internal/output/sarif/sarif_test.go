package sarif

import (
	"encoding/json"
	"errors"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// The output of the real checks is validated against the schema in tools/e2e.
func TestEncode(t *testing.T) {
	dir := testmod.New(t, "-- a b/p.go --\n\ufeffpackage p; var _ = f(\"é😀\", g())\r\n")
	at := func(column int) token.Position {
		return token.Position{Filename: filepath.Join(dir, "a b", "p.go"), Line: 1, Column: column}
	}
	outside := token.Position{Filename: filepath.Join(filepath.Dir(dir), "lib.go"), Line: 7}
	f := output.Finding{
		Check: "eagerarg", Step: output.Step{Pos: at(35), End: at(38), Message: "fs[i](x) is wasted"},
		Flow:  []output.Step{{Pos: outside, End: outside, Message: "ignored here"}, {Message: "nowhere"}},
		Fixes: []output.Fix{{Message: "Guard", Edits: []output.Edit{{Pos: at(35), End: at(35), New: "("}, {Pos: at(38), End: at(38), New: ")"}}}},
	}
	data, err := Encode(Run{Root: dir, Findings: []output.Finding{f, f}, Err: errors.New("broken")})
	var decoded log
	if err := errors.Join(err, json.Unmarshal(data, &decoded)); err != nil {
		t.Fatal(err)
	}
	out := decoded.Runs[0]
	res := out.Results[0]

	want := physicalLocation{artifactLocation{"a%20b/p.go", sourceRoot}, region{1, 29, 1, 32}}
	if got := res.Locations[0].PhysicalLocation; got != want {
		t.Errorf("location is %v, want %v", got, want)
	}
	if got := res.Message.Text; got != `fs\[i\](x) is wasted` {
		t.Errorf("message is %s", got)
	}
	if flow := res.CodeFlows[0].ThreadFlows[0].Locations; len(flow) != 3 || !strings.HasPrefix(flow[1].Location.PhysicalLocation.ArtifactLocation.URI, "file:///") {
		t.Errorf("flow is %v", flow)
	}
	if changes := res.Fixes[0].ArtifactChanges; len(changes) != 1 || changes[0].Replacements[1] != (replacement{region{1, 32, 1, 32}, message{")"}}) {
		t.Errorf("changes are %v", changes)
	}
	if res.PartialFingerprints["lazyvet/v1"] == out.Results[1].PartialFingerprints["lazyvet/v1"] {
		t.Error("two findings share a fingerprint")
	}
	if out.Invocations[0].ExecutionSuccessful {
		t.Error("a failed run counts as successful")
	}
}
