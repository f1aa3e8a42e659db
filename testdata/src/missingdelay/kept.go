package main

import "fmt"

// Show forces what the other files keep, which neverforced would otherwise remove.
func Show() { fmt.Println(kept, digits()) }
