package main

import "sync"

// A test's speed is not worth a finding.
var stubbed = sync.OnceValue(func() int { return 1 })
