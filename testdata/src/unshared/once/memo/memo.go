package memo

import "sync"

func Func[T any](f func() T) func() T { return sync.OnceValue(f) }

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
