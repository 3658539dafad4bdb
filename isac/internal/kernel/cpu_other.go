//go:build !amd64

package kernel

func widest() instructionSet { return portable }
