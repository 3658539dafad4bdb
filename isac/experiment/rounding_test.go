//go:build amd64 && !amd64.v3

package experiment

import "golang.org/x/sys/cpu"

// sameRounding reports whether this build rounds as the one that solved the
// published trials. Go's math.Exp takes another path on processors without FMA.
func sameRounding() bool { return cpu.X86.HasFMA }
