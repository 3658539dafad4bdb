//go:build !amd64 && !arm64

package kernel

var names = []string{"portable"}

func widest() instructionSet { return portable }
