package main

import "testing"

// A call from a test does not defeat the guard in logState.
func TestDumpState(t *testing.T) { dumpState(nil) }
