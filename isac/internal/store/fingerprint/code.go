package fingerprint

import (
	"crypto/sha256"
	"io"
	"os"
	"reflect"
	"slices"
	"sync"
)

const mayCapture = "your code is a function literal or a method value, which can capture variables; declare a function with a name"

// codeDigest identifies the code behind a user's value, which holds the given types and functions.
// Doubt says why the code alone may not determine the results, or is empty.
//
// In a program, the digest is that of the executable. In a notebook each cell is a new executable, so
// there it is the digest of the declarations that the value can reach, and its trials outlive the cell.
func codeDigest(types []reflect.Type, functions []function) (code, doubt string) {
	if cell := runningCell(); cell != nil {
		var complete bool
		if code, complete, doubt = cell.reach(types, functions); complete || doubt != "" {
			return code, doubt
		}
		if len(functions) == 0 { // else the executable holds the literals, and their source says which they are
			code = ""
		}
	} else if slices.ContainsFunc(functions, func(f function) bool { return !f.declared() }) {
		doubt = mayCapture
	}
	executable, err := executableDigest()
	if err != nil {
		doubt = "the program's own file cannot be read: " + err.Error()
	}
	return executable + code, doubt
}

// runningCell returns nil outside a notebook, and if the cell's source cannot be read.
func runningCell() *cellSource {
	if dir := os.Getenv("GONB_TMP_DIR"); dir != "" {
		if cell, err := parseCell(dir); err == nil {
			return cell
		}
	}
	return nil
}

var executableDigest = sync.OnceValues(func() (string, error) {
	name, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // only read
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return Digest(sum.Sum(nil)), err
})
