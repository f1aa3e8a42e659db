package main

import (
	"fmt"
	"strconv"
)

type entry struct{ hits int }

func newEntry() *entry { return &entry{} }

func main() {
	total := 0
	for range 20 {
		index := map[string]*entry{}
		for i := range 100_000 {
			key := strconv.Itoa(i * 7919 % 30_000)
			if index[key] == nil {
				index[key] = newEntry()
			}
			index[key].hits++
		}
		total += len(index)
	}
	fmt.Println(total)
}
