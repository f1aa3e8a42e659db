// Cart lists a whole cart for a log line that is never printed.
package main

import (
	"fmt"
	"log/slog"
)

type item struct {
	name  string
	cents int
}

func list(cart []item) (text string) {
	for _, it := range cart {
		text += fmt.Sprintf("%s at %d; ", it.name, it.cents)
	}
	return text
}

func total(log *slog.Logger, cart []item) (cents int) {
	log.Debug("pricing", "cart", list(cart))
	for _, it := range cart {
		cents += it.cents
	}
	return cents
}

func main() {
	var cart []item
	for i := range 3 {
		cart = append(cart, item{"pen", 150 + i})
		fmt.Println(total(slog.Default(), cart))
	}
}
