// Package kernel holds the vector arithmetic of the solvers, in AVX-512, AVX2+FMA, NEON and portable Go.
//
// All four give the same bits: a vector lane is always one output, every sum has one order, and
// every multiply-add is fused. The solvers amplify rounding, so reproducibility depends on this.
//
// gonum's Zgemm is not used because it is about ten times slower at our sizes (BenchmarkMul).
package kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

//go:generate go run ./generate

type instructionSet int

// portable is followed by the architecture's own, in the order of names.
const portable instructionSet = 0

var (
	active         = widest()
	errEnvironment error
)

func init() {
	if name := os.Getenv("ISAC_KERNEL"); name != "" {
		if err := Use(name); err != nil {
			errEnvironment = fmt.Errorf("ISAC_KERNEL: %w", err)
		}
	}
}

// Active names the kernel in use. The error reports an ISAC_KERNEL that this processor cannot run.
func Active() (string, error) { return names[active], errEnvironment }

// Available names the kernels that this processor runs, the fastest last.
func Available() []string { return slices.Clone(names[:widest()+1]) }

// Use switches to the named kernel. No kernel may be running meanwhile.
func Use(name string) error {
	i := slices.Index(Available(), name)
	if i < 0 {
		return fmt.Errorf("no kernel %q on this processor: choose from %s", name, strings.Join(Available(), ", "))
	}
	active = instructionSet(i)
	return nil
}

// require checks shapes before a call of the assembly, which checks no bounds. A failure is a bug in the caller.
func require(shapesAgree bool) {
	if !shapesAgree {
		panic("kernel: shapes disagree")
	}
}
