package main

import "fmt"

const size = 350

func matrix(seed int) [][]float64 {
	m := make([][]float64, size)
	for i := range m {
		m[i] = make([]float64, size)
		for j := range m[i] {
			m[i][j] = float64((i*seed + j) % 7)
		}
	}
	return m
}

func multiply(a, b [][]float64) [][]float64 {
	c := matrix(0)
	for i := range size {
		for k := range size {
			for j := range size {
				c[i][j] += a[i][k] * b[k][j]
			}
		}
	}
	return c
}

func main() {
	c := multiply(matrix(3), matrix(5))
	fmt.Println(c[10][10])
}
