package gonb

import (
	_ "embed"
	"os"
	"path/filepath"
)

//go:embed go.sh
var goScript []byte

// writeGo puts our wrapper of the go command into dir, which must lead the kernel's PATH.
func writeGo(dir string) error { return replaceProgram(filepath.Join(dir, "go"), goScript) }

// hideGopls puts into dir a gopls that does nothing, until reveal is called. GoNB starts gopls when
// it starts itself, for completion alone, and in a process group that ending the kernel misses.
func hideGopls(dir string) (reveal func(), err error) {
	file := filepath.Join(dir, "gopls")
	reveal = func() { _ = os.Remove(file) } // at worst a shell line finds this one
	return reveal, replaceProgram(file, []byte("#!/bin/sh\n"))
}
