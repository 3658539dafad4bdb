package fingerprint

import (
	"crypto/sha256"
	"io"
	"os"
	"reflect"
	"slices"
	"sync"
)

// codeDigest identifies the code behind a user's value, which holds the given types
// and functions. Pinned is false when the code alone does not decide the results.
//
// In a program that is the digest of the executable. In a notebook each cell is
// a new executable, so there it is the digest of the declarations that the
// value can reach, and its trials outlive the cell.
func codeDigest(types []reflect.Type, functions []function) (code string, pinned bool) {
	if dir := os.Getenv("GONB_TMP_DIR"); dir != "" {
		if cell, err := parseCell(dir); err == nil {
			code, complete, pinned := cell.reach(types, functions)
			if complete || !pinned {
				return code, pinned
			}
			// The executable holds the literals, and their source says which they are.
			executable, err := executableDigest()
			if len(functions) > 0 {
				executable += code
			}
			return executable, err == nil
		}
	}
	code, err := executableDigest()
	return code, err == nil && !slices.ContainsFunc(functions, func(f function) bool { return !f.declared() })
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
