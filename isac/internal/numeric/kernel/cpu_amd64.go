package kernel

import "golang.org/x/sys/cpu"

const (
	avx2 = portable + 1 + iota
	avx512
)

var names = []string{"portable", "avx2", "avx512"}

func widest() instructionSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return avx512
	default:
		return avx2
	}
}
