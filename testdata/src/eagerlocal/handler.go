package eagerlocal

import (
	"fmt"
	"log/slog"
	"os"
)

func Refuses(m map[string]int, protocol string) {
	text := describe(m)
	if protocol != "websocket" {
		slog.Debug("unknown protocol", "name", protocol)
		return
	}
	fmt.Println(text)
}

func DwarfedByFiles(dir string, n int) error {
	slog.Debug(fmt.Sprint("saving ", n))
	for _, name := range []string{"a", "b"} {
		if err := os.WriteFile(dir+name, nil, 0o666); err != nil {
			return err
		}
	}
	return nil
}
