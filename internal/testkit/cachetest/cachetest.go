// Package cachetest lets a test binary stand in for a GOCACHEPROG program.
package cachetest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing"
)

const marker = "serve-gocacheprog"

// Command returns a value for GOCACHEPROG that keeps its entries in dir.
// The test's TestMain must call ServeIfAsked.
func Command(t testing.TB, dir string) string {
	exe, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`"%s" %s '%s'`, exe, marker, dir)
}

// ServeIfAsked serves the protocol and exits, if the process was started by Command.
func ServeIfAsked() {
	if len(os.Args) != 3 || os.Args[1] != marker {
		return
	}
	if err := serve(os.Args[2]); err != nil {
		log.Fatal(err)
	}
	os.Exit(0)
}

// Puts counts how often the text occurs in all that was ever put into dir.
func Puts(dir, text string) int {
	journal, _ := os.ReadFile(filepath.Join(dir, "journal")) // absent before the first put
	return bytes.Count(journal, []byte(text))
}

type request struct {
	ID, BodySize       int64
	Command            string
	ActionID, OutputID []byte
}

type response struct {
	ID, Size      int64
	KnownCommands []string `json:",omitempty"`
	Miss          bool
	OutputID      []byte
	DiskPath      string
}

func serve(dir string) error {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	res := response{KnownCommands: []string{"get", "put", "close"}}
	for req := (request{}); ; {
		if err := out.Encode(res); err != nil || req.Command == "close" || !in.More() {
			return err
		}
		req = request{}
		var body []byte
		err := in.Decode(&req)
		if err == nil && req.BodySize > 0 {
			err = in.Decode(&body)
		}
		if err == nil && req.Command == "put" {
			err = put(dir, req, body)
		}
		if err != nil {
			return err
		}
		res = get(dir, req)
	}
}

func path(dir, kind string, id []byte) string {
	return filepath.Join(dir, fmt.Sprintf("%s-%x", kind, id))
}

func put(dir string, req request, body []byte) error {
	journal, err := os.OpenFile(filepath.Join(dir, "journal"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = journal.Write(body)
	if err := errors.Join(err, journal.Close()); err != nil {
		return err
	}
	// An output that exists may be in use, and has this content already.
	if _, err := os.Stat(path(dir, "output", req.OutputID)); err != nil {
		if err := os.WriteFile(path(dir, "output", req.OutputID), body, 0o666); err != nil {
			return err
		}
	}
	return os.WriteFile(path(dir, "action", req.ActionID), req.OutputID, 0o666)
}

func get(dir string, req request) response {
	outputID, _ := os.ReadFile(path(dir, "action", req.ActionID)) // then there is no output either
	output := path(dir, "output", outputID)
	info, err := os.Stat(output)
	if err != nil {
		return response{ID: req.ID, Miss: true}
	}
	return response{ID: req.ID, OutputID: outputID, DiskPath: output, Size: info.Size()}
}
