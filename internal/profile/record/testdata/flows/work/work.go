// Package work has costly functions without effects.
package work

func Int(n int) int {
	sum := 0
	for i := range 200 {
		sum += i * n % 7
	}
	return sum
}

func Bool(n int) bool { return Int(n)%2 == 0 }

func Small(n int) int32 { return int32(Int(n)) }

type Point struct{ X, Y int }

func Locate(n int) Point { return Point{Int(n) + 0, n} }

func Both(n int) (int, error) { return Int(n), nil }

func List(n int) []int { return []int{Int(n) + 0, n} }
