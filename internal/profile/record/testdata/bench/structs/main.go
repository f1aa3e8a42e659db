package main

import "fmt"

type vec struct{ x, y, z float64 }

func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) scale(k float64) vec { return vec{a.x * k, a.y * k, a.z * k} }

type body struct{ at, speed vec }

func main() {
	bodies := make([]body, 1000)
	for i := range bodies {
		bodies[i].speed = vec{float64(i), 1, 2}
	}
	for range 4000 {
		for i := range bodies {
			b := &bodies[i]
			b.at = b.at.add(b.speed.scale(0.01))
		}
	}
	fmt.Println(bodies[7].at)
}
