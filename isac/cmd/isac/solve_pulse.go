package main

import (
	"fmt"
	"io"

	"example.com/polarisac/isac/internal/solve/pulse"
)

// showLongSolves makes a solve that lasts show its progress on one line, if w is a terminal.
func showLongSolves(w io.Writer) {
	if isCharacterDevice(w) {
		pulse.Open = func() pulse.Display { return func(line string) { fmt.Fprint(w, "\r\x1b[K", line) } }
	}
}
