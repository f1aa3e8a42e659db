package selfforce

import "sync"

// A callback that a constructor sets.
type Catalog struct {
	once   sync.Once
	OnLoad func()
}

func (c *Catalog) Load() {
	c.once.Do(func() {
		c.OnLoad() // want `selfforce`
	})
}

func NewCatalog() *Catalog {
	c := &Catalog{}
	c.OnLoad = func() { c.Load() }
	return c
}

// Method values that are registered.
type Feed struct {
	once  sync.Once
	hooks []func()
}

func (f *Feed) Watch(hook func()) { f.hooks = append(f.hooks, hook) }
func (f *Feed) refresh()          { f.Open() }

func (f *Feed) notify() {
	for _, hook := range f.hooks {
		hook()
	}
}

func (f *Feed) Open() {
	f.once.Do(func() {
		f.notify() // want `selfforce`
	})
}

func WatchItself(f *Feed) { f.Watch(f.refresh) }

// An interface value that points back.
type Starter interface{ Start() }

type App struct {
	once, again, own sync.Once
	first, second    Starter
	self             Starter
}

type warmer struct{ app *App }

func (w *warmer) Start() { w.app.Boot() }

type prober struct{ app *App }

func newProber(app *App) *prober { return &prober{app} }
func (p *prober) Start()         { p.app.Reboot() }

func (a *App) Boot() {
	a.once.Do(func() {
		a.first.Start() // want `selfforce`
	})
}

func (a *App) Reboot() {
	a.again.Do(func() {
		a.second.Start() // want `selfforce`
	})
}

func (a *App) Start() {
	a.own.Do(func() {
		a.self.Start() // want `selfforce`
	})
}

func NewApp() *App {
	a := new(App)
	a.first, a.second, a.self = &warmer{a}, newProber(a), a
	return a
}

// A callback that is handed the object.
type Pool struct {
	once sync.Once
	Fill func(*Pool)
}

func (p *Pool) Get() {
	p.once.Do(func() {
		p.Fill(p) // want `selfforce`
	})
}

var Default = &Pool{Fill: func(p *Pool) { p.Get() }}

// None of these leads back.
type Stage struct {
	once     sync.Once
	before   func()
	next     Starter
	late     func()
	guarded  func()
	busy     bool
	commands map[string]func()
}

func (s *Stage) Start() {
	s.once.Do(func() {
		s.busy = true
		s.before()
		s.next.Start()
		if s.late != nil {
			s.late()
		}
		s.guarded()
		s.commands["start"]()
	})
}

func Chain(previous, next *Stage) *Stage {
	s := &Stage{before: previous.Start, next: next, commands: map[string]func(){}}
	s.guarded = func() {
		if !s.busy {
			s.Start()
		}
	}
	s.commands["restart"] = s.Start
	s.Start()
	s.late = s.Start
	return s
}

var setUp sync.Once

func timed(f func()) { f() }
func SetUp()         { setUp.Do(func() { timed(func() {}) }) }
func TimeSetUp()     { timed(SetUp) }
