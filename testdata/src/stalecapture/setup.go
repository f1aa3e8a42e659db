package stalecapture

import (
	"fmt"
	"sync"
)

// The thunk is there to wait for the set-up.
var (
	configured bool
	Mode       = sync.OnceValue(func() string { return fmt.Sprint("configured: ", configured) })
)

func init() { configured = true }
