package guard

import "sync"

type Once struct{ once sync.Once }

func (o *Once) Run(f func()) { o.once.Do(f) }

type Value[T any] struct {
	once  sync.Once
	fill  func() T
	value T
}

func New[T any](fill func() T) *Value[T] { return &Value[T]{fill: fill} }

func (v *Value[T]) Get() T {
	v.once.Do(func() { v.value = v.fill() })
	return v.value
}

func Memo[T any](f func() T) func() T { return sync.OnceValue(f) }

var setup sync.Once

func Setup(f func()) { setup.Do(f) }

func Ensure() { Setup(func() {}) }
