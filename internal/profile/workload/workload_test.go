package workload

import (
	"fmt"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"run .":                                    "[] [.] []",
		"run -tags x -race -v ./cmd -tags y z":     "[-tags=x -race] [./cmd] [-tags y z]",
		"run a.go b.go c -cover":                   "[] [a.go b.go] [c -cover]",
		"test":                                     "[] [.] []",
		"test -run X -v ./a ./b --tags=t -short":   "[-tags=t] [./a ./b] [-run=X -v -short]",
		"test ./a -test.bench . -update golden":    "[] [./a] [-bench=. -update golden]",
		"test -run -cover -cover=false -args -o x": "[] [.] [-run=-cover -args -o x]",
	} {
		w, err := Parse(strings.Fields(line))
		if err != nil {
			t.Errorf("%s: %v", line, err)
		} else if got := fmt.Sprint(w.BuildFlags, w.Packages, w.Args); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for line, want := range map[string]string{
		"run":                            "no package",
		"run -json x .":                  "go before",
		"run -tags":                      "needs a value",
		"run -cover .":                   "nothing would be recorded",
		"run example.com/cmd@v1.0.0":     "use a checkout",
		"test ./... -coverprofile=c.out": "nothing would be recorded",
		"test -overlay o.json":           "needs the overlay",
		"test -toolexec=x":               "could replace",
		"test -c":                        "must build and run",
		"test -fuzz Fuzz":                "seed corpus",
	} {
		if _, err := Parse(strings.Fields(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
	if err := CheckGOFLAGS("-mod=mod -covermode=set"); err == nil || !strings.Contains(err.Error(), "-covermode in GOFLAGS") {
		t.Errorf("got %v", err)
	}
	if err := CheckGOFLAGS("-buildvcs=false"); err != nil {
		t.Error(err)
	}
}
