package saved

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
)

// Write writes p as JSON.
func Write(w io.Writer, p *Profile) error {
	out := *p
	out.Version = Version
	if out.Suggestions == nil {
		out.Suggestions = []Suggestion{}
	}
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "\t")
	return enc.Encode(&out)
}

// ReadFile reads a profile from a file. An error names the file.
func ReadFile(name string) (*Profile, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	p, err := Read(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

// Read reads a profile, and refuses one that is truncated, foreign, damaged or from a later release.
func Read(r io.Reader) (*Profile, error) {
	text := bufio.NewReader(r)
	if first, _, err := text.ReadRune(); err == nil && first != '\ufeff' { // editors on Windows add that mark
		_ = text.UnreadRune() // it cannot fail just after ReadRune
	}
	var raw json.RawMessage
	dec := json.NewDecoder(text)
	var syntax *json.SyntaxError
	switch err := dec.Decode(&raw); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the profile is truncated")
	case errors.As(err, &syntax):
		return nil, errors.New("not a lazyvet profile: it is not JSON")
	case err != nil:
		return nil, err
	}
	if _, err := dec.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("not a lazyvet profile: more follows the first JSON value")
	}
	if err := checkVersion(raw); err != nil {
		return nil, err
	}
	p := new(Profile)
	err := json.Unmarshal(raw, p)
	if err == nil {
		err = p.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("the profile is damaged: %w", err)
	}
	return p, nil
}

// checkVersion looks at the version alone, since a later format may differ in all else.
func checkVersion(raw json.RawMessage) error {
	var head struct {
		Version     int
		Suggestions json.RawMessage
	}
	if err := json.Unmarshal(raw, &head); err != nil || head.Version < 1 || head.Suggestions == nil {
		return errors.New(`not a lazyvet profile: it lacks "version" or "suggestions"`)
	}
	if head.Version > Version {
		return fmt.Errorf("the profile has version %d, and this lazyvet reads up to version %d: use a newer lazyvet",
			head.Version, Version)
	}
	return nil
}

// validate checks what readers of a profile rely on.
func (p *Profile) validate() error {
	if p.Values < 0 || p.Work < 0 {
		return errors.New("a total is negative")
	}
	for _, s := range p.Suggestions {
		if s.Posn == "" {
			return errors.New("a suggestion has no position")
		}
		if min(s.Used, s.Created-s.Used, s.Avoided, s.Forced, s.Unforced, s.Potential) < 0 {
			return fmt.Errorf("the counts of %q are impossible", s.Posn)
		}
	}
	for _, t := range p.Thunks {
		if min(t.Forced, t.Made-t.Forced, t.Work) < 0 {
			return fmt.Errorf("the counts of %q are impossible", t.Posn)
		}
	}
	for _, s := range p.Stacks {
		if len(s.Frames) == 0 || min(s.Values, s.Work) < 0 {
			return errors.New("a stack is empty or has a negative count")
		}
		for _, f := range s.Frames {
			if f < 0 || f >= len(p.Frames) {
				return fmt.Errorf("a stack has frame %d of %d", f, len(p.Frames))
			}
		}
	}
	return nil
}
