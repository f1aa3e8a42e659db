// Lazyvet finds work that a Go program does and never needs, and mends it.
//
// It runs by itself, or under go vet and go fix:
//
//	lazyvet [-fix] ./...
//	go vet -vettool=$(which lazyvet) ./...
//
// Run "lazyvet -h" for the rest.
package main

import (
	"os"

	"github.com/lazyvet/lazyvet/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
