//go:build !amd64 || amd64.v3

package experiment

// sameRounding is false here: the compiler fuses multiplications with additions,
// or package math has other code.
func sameRounding() bool { return false }
