package selfforce

import "sync"

type attacher interface{ attach(h *host) }

type host struct {
	once    sync.Once
	plugins []attacher
	names   []string
}

func (h *host) list() []string {
	h.once.Do(func() {
		for _, p := range h.plugins {
			p.attach(h) // want "selfforce"
		}
	})
	return h.names
}

type named struct{}

func (named) attach(h *host) { h.names = append(h.names, "named") }

type curious struct{}

func (curious) attach(h *host) { println(len(h.list())) }

func listPlugins() []string { return (&host{plugins: []attacher{named{}, curious{}}}).list() }
