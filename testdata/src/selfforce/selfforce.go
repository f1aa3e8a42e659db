package selfforce

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lazyvet/lazyvet/lazy"

	"example/selfforce/guard"
)

func Accumulates(xs []int) lazy.Thunk[int] {
	sum := lazy.Ready(0)
	for _, x := range xs {
		sum = lazy.Delay(func() int { return sum.Force() + x }) // want `selfforce: sum.Force\(\) runs in the body of the thunk at .*which panics`
	}
	return sum
}

func Mutual() (a, b lazy.Thunk[string]) {
	a = lazy.Delay(func() string { return fmt.Sprint(b.Force()) }) // want `selfforce`
	b = lazy.Delay(func() string { return fmt.Sprint(a.Force()) }) // want `selfforce`
	return a, b
}

func length(t lazy.Thunk[string]) int { return len(t.Force()) }

func ThroughArgument() (t lazy.Thunk[string]) {
	t = lazy.Delay(func() string {
		return fmt.Sprint(length(t)) // want `selfforce`
	})
	return t
}

type Node struct {
	Parent *Node
	path   lazy.Thunk[string]
	once   sync.Once
	other  sync.Once
	depth  int
}

func (n *Node) String() string { return n.path.Force() }

func OfParent(parent *Node) *Node {
	n := &Node{Parent: parent}
	n.path = lazy.Delay(func() string { return fmt.Sprint(n.Parent.String(), parent.path.Force()) })
	return n
}

func Printed() *Node {
	n := &Node{}
	n.path = lazy.Delay(func() string {
		return fmt.Sprintf("node %v", n) // want `selfforce`
	})
	return n
}

func Address() *Node {
	n := &Node{}
	n.path = lazy.Delay(func() string { return fmt.Sprintf("node %p of %T", n, n) })
	return n
}

func InLiteral() (n *Node) {
	n = &Node{path: lazy.Delay(func() string {
		return fmt.Sprint(n.String()) // want `selfforce`
	})}
	return n
}

func (n *Node) Decorate() {
	old := n.path
	if n.depth > 0 {
		n.path = lazy.Delay(func() string {
			if n.Parent == nil {
				return "/"
			}
			return fmt.Sprint(old.Force())
		})
	}
}

func (n *Node) Depth() int {
	n.once.Do(func() {
		if n.Parent != nil {
			n.depth = n.Parent.Depth() + 1
		}
		n.other.Do(func() {})
	})
	return n.depth
}

type Server struct {
	start  sync.Once
	routes []string
}

func (s *Server) ensure() { s.start.Do(s.install) }

func (s *Server) install() {
	s.Handle("/") // want `selfforce: s.Handle\("/"\) runs in the body of the sync.Once.*which deadlocks`
	s.add("/plain", false)
	go s.Handle("/later")
}

func (s *Server) Handle(route string) { s.add(route, true) }

func (s *Server) add(route string, check bool) {
	if check {
		s.ensure()
	}
	s.routes = append(s.routes, route)
}

type Conn struct {
	sync.Once
	peer *Conn
}

func (c *Conn) Close() {
	c.Do(func() {
		defer c.Close() // want `selfforce`
	})
}

var (
	loadOnce sync.Once
	loading  atomic.Bool
	config   map[string]string
)

func Config() map[string]string {
	if config == nil {
		loadOnce.Do(func() {
			config = map[string]string{}
			Config()["set"] = "first"
		})
	}
	return config
}

var logOnce sync.Once

func Log() {
	if loading.Load() {
		return
	}
	logOnce.Do(func() {
		loading.Store(true)
		Log()
	})
}

var names func() []string

func init() {
	names = sync.OnceValue(func() []string {
		return slices.DeleteFunc([]string{"a"}, func(s string) bool { return known(s) }) // want `selfforce.*deadlocks`
	})
}

func known(name string) bool { return slices.Contains(names(), name) }

func Later() (t lazy.Thunk[func() int]) {
	t = lazy.Delay(func() func() int {
		fmt.Println()
		return func() int { return t.Force()() }
	})
	return t
}

type Service struct {
	ready guard.Once
	port  *guard.Value[int]
	host  func() string
}

func (s *Service) Start() {
	s.ready.Run(func() {
		s.Start() // want `selfforce`
	})
}

func NewService() *Service {
	s := &Service{}
	s.port = guard.New(func() int {
		return s.port.Get() + 1 // want `selfforce`
	})
	s.host = guard.Memo(func() string {
		return s.host() + "." // want `selfforce`
	})
	return s
}

func OtherPackage() {
	guard.Setup(func() {
		guard.Ensure() // want `selfforce`
	})
}

type greeter interface{ greet() }

type door struct{ once sync.Once }

func (d *door) greet() { d.Open() }

func welcome(g greeter) { g.greet() }

func (d *door) Open() {
	d.once.Do(func() {
		welcome(d) // want `selfforce`
	})
}
