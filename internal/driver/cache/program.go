package cache

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"sync"
)

// request and response are the messages of the protocol that
// "go doc cmd/go/internal/cacheprog" describes.
type request struct {
	ID       int64
	Command  string
	ActionID []byte `json:",omitempty"`
	OutputID []byte `json:",omitempty"`
	BodySize int64  `json:",omitempty"`
}

type response struct {
	ID            int64
	Err           string
	KnownCommands []string
	Miss          bool
	DiskPath      string
}

// program is a client of a GOCACHEPROG program.
type program struct {
	cmd      *exec.Cmd
	commands []string      // those that the program knows
	ended    chan struct{} // closed when its output ends

	sending sync.Mutex
	stdin   io.WriteCloser

	mu      sync.Mutex
	lastID  int64
	waiting map[int64]chan response
	err     error
}

// word matches one argument of GOCACHEPROG, where quotes group and nothing escapes.
var word = regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`)

// StartProgram starts the command, written as for GOCACHEPROG, and returns it as a cache.
func StartProgram(command string) (Cache, error) {
	var args []string
	for _, m := range word.FindAllStringSubmatch(command, -1) {
		args = append(args, m[1]+m[2]+m[3])
	}
	if len(args) == 0 {
		return nil, errors.New("GOCACHEPROG names no program")
	}
	p := &program{cmd: exec.Command(args[0], args[1:]...), ended: make(chan struct{}), waiting: make(map[int64]chan response)}
	if err := p.start(); err != nil {
		return nil, fmt.Errorf("GOCACHEPROG: %w", err)
	}
	return p, nil
}

func (p *program) start() error {
	p.cmd.Stderr = os.Stderr
	stdout, err := p.cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if p.stdin, err = p.cmd.StdinPipe(); err != nil {
		return err
	}
	if err := p.cmd.Start(); err != nil {
		return err
	}
	dec := json.NewDecoder(stdout)
	var hello response
	if err := dec.Decode(&hello); err != nil || len(hello.KnownCommands) == 0 {
		_ = p.cmd.Process.Kill() // it may have ended already
		_ = p.cmd.Wait()
		return fmt.Errorf("%s did not say which commands it knows", p.cmd.Path)
	}
	p.commands = hello.KnownCommands
	go p.receive(dec)
	return nil
}

func (p *program) receive(dec *json.Decoder) {
	defer close(p.ended)
	for {
		var res response
		if dec.Decode(&res) != nil {
			return
		}
		p.mu.Lock()
		if reply := p.waiting[res.ID]; reply != nil {
			delete(p.waiting, res.ID)
			reply <- res
		}
		p.mu.Unlock()
	}
}

// call sends a request and waits for its response. It reports whether that succeeded.
func (p *program) call(req request, body []byte) (response, bool) {
	if !slices.Contains(p.commands, req.Command) {
		return response{}, false
	}
	reply := make(chan response, 1)
	p.mu.Lock()
	p.lastID++
	req.ID, p.waiting[p.lastID] = p.lastID, reply
	p.mu.Unlock()

	res := response{Err: "the program ended early"}
	if p.send(req, body) == nil {
		select {
		case res = <-reply:
		case <-p.ended:
			if len(reply) > 0 {
				res = <-reply
			}
		}
	}
	if res.Err != "" && req.Command != "close" { // some programs exit in place of an answer
		p.mu.Lock()
		defer p.mu.Unlock()
		p.err = cmp.Or(p.err, fmt.Errorf("GOCACHEPROG: %s: %s", req.Command, res.Err))
	}
	return res, res.Err == ""
}

func (p *program) send(req request, body []byte) error {
	p.sending.Lock()
	defer p.sending.Unlock()
	enc := json.NewEncoder(p.stdin)
	if err := enc.Encode(req); err != nil || len(body) == 0 {
		return err
	}
	return enc.Encode(body)
}

func (p *program) Get(key Key) ([]byte, bool) {
	res, ok := p.call(request{Command: "get", ActionID: key[:]}, nil)
	if !ok || res.Miss {
		return nil, false
	}
	entry, err := os.ReadFile(res.DiskPath)
	if err != nil {
		return nil, false
	}
	return unseal(key, entry)
}

func (p *program) Put(key Key, data []byte) {
	entry := seal(key, data)
	sum := sha256.Sum256(entry)
	p.call(request{Command: "put", ActionID: key[:], OutputID: sum[:], BodySize: int64(len(entry))}, entry)
}

func (p *program) Close() error {
	p.call(request{Command: "close"}, nil)
	_ = p.stdin.Close() // for a program that does not know "close"; Wait reports its end
	<-p.ended
	err := p.cmd.Wait()
	if err != nil {
		err = fmt.Errorf("GOCACHEPROG: %w", err)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return cmp.Or(p.err, err)
}
