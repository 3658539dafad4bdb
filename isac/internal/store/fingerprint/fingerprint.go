// Package fingerprint identifies a user's own value and the code behind it, so that stored trials
// are reused only while both stay the same.
package fingerprint

import (
	"crypto/sha256"
	"fmt"
	"reflect"
)

// Print identifies a value with its behaviour.
type Print struct {
	Fields string // digests what the value holds, in depth
	Code   string // digests the code that it can run
	// Pinned is false if the two may not determine what the value computes. Doubt then says why.
	Pinned bool
	Doubt  string
}

// Of returns the fingerprint of a value, such as a solver or a function.
func Of(v reflect.Value) Print {
	fields := hashFields(v)
	code, doubt := codeDigest(fields.types, fields.functions)
	if fields.opaque && doubt == "" {
		doubt = "your solver holds a Go channel, a cycle of pointers or a map of function literals, which cannot be compared"
	}
	return Print{fields.digest(), code, doubt == "", doubt}
}

// Fields digests plain data.
func Fields(v reflect.Value) string { return hashFields(v).digest() }

// Digest is 64 bits of SHA-256, in hex.
func Digest(text []byte) string {
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:8])
}
