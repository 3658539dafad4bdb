package kernel

const neon = portable + 1

var names = []string{"portable", "neon"}

// Every processor that Go's arm64 port runs on has NEON.
func widest() instructionSet { return neon }
