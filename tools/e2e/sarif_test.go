package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/lazyvet/lazyvet/internal/testkit/testmod"
)

// sarifSchema returns the OASIS schema, of which a dependency of golangci-lint has a copy.
func sarifSchema(t *testing.T) *jsonschema.Schema {
	dir, _ := shell{t: t}.run(0, "go", "list", "-f", "{{.Dir}}", "github.com/securego/gosec/v2/report/sarif")
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(filepath.Join(strings.TrimSpace(dir), "testdata", "sarif-schema-2.1.0.json"))
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

type sarifRun struct {
	Invocations []struct{ ExecutionSuccessful bool }
	Results     []struct{ CodeFlows, Fixes []json.RawMessage }
}

func TestSARIFIsValid(t *testing.T) {
	s, schema := newProgram(t), sarifSchema(t)
	validRun := func(status int, pattern string) sarifRun {
		s.run(status, lazyvet(t), "-sarif", "out.sarif", pattern)
		data, err := os.ReadFile(filepath.Join(s.dir, "out.sarif"))
		if err != nil {
			t.Fatal(err)
		}
		document, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
		if err == nil {
			err = schema.Validate(document)
		}
		var log struct{ Runs []sarifRun }
		if err != nil || json.Unmarshal(data, &log) != nil {
			t.Fatalf("%v\n%s", err, data)
		}
		return log.Runs[0]
	}

	var flows, fixes int
	all := validRun(3, "./...")
	for _, result := range all.Results {
		flows, fixes = flows+len(result.CodeFlows), fixes+len(result.Fixes)
	}
	if len(all.Results) != len(marked(t)) || flows == 0 || fixes == 0 {
		t.Errorf("got %d results, %d flows and %d fixes", len(all.Results), flows, fixes)
	}
	if clean := validRun(0, "./text"); len(clean.Results) > 0 || !clean.Invocations[0].ExecutionSuccessful {
		t.Errorf("a clean package gave %+v", clean)
	}
	testmod.Write(t, s.dir, "-- text/broken.go --\npackage text\nvar _ = absent")
	if validRun(1, "./...").Invocations[0].ExecutionSuccessful {
		t.Error("a run on a broken package counts as successful")
	}
}
