package main

import (
	"fmt"
	"strings"
)

func count(text []byte) (n int) {
	for i := 0; i < len(text); i++ {
		if text[i] == ' ' {
			n++
		}
	}
	return n
}
func main() {
	total := 0
	for i := range 200000 {
		line := fmt.Sprintf("%d a b c d %s", i, strings.Repeat("x ", 20))
		words := strings.Fields(line)
		total += len(strings.Join(words, "-")) + count([]byte(line))
	}
	fmt.Println(total)
}
