package main

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
)

func rule(width int) string { return strings.Repeat("-", width) }

func squares(n int) (list []int) {
	for i := range n {
		list = append(list, i*i)
	}
	return list
}

var heading string

func intoPackageVariable() string {
	var once sync.Once
	once.Do(func() { // want `unshared.*field$`
		heading = rule(40)
	})
	return heading
}

func twoResults() (n int, err error) {
	var once sync.Once
	once.Do(func() { n, err = strconv.Atoi("12") }) // want `unshared.*field$`
	return n, err
}

var width = 1

func readsVariable() (s string) {
	var once sync.Once
	once.Do(func() { s = rule(width) }) // want `unshared.*no fix: its body reads the variable width`
	return s
}

func ofArgument(n int) (s string) {
	var once sync.Once
	once.Do(func() { s = rule(n) }) // want `unshared.*no fix: its body uses n`
	return s
}

func changedResult(n int) int {
	var once sync.Once
	var list []int
	once.Do(func() { list = squares(4) }) // want `unshared.*no fix: its result may be changed`
	list[1] += n
	return list[1]
}

func noisy() string {
	fmt.Println("loading")
	return rule(3)
}

func withEffect() (s string) {
	var once sync.Once
	once.Do(func() { s = noisy() }) // want `unshared.*no fix: noisy\(\) need not give the same result`
	return s
}

func main() {
	for n := range 3 {
		width++
		fmt.Println(intoPackageVariable(), readsVariable(), ofArgument(n), changedResult(n), withEffect())
		fmt.Println(twoResults())
	}
}
