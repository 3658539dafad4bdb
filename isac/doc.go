// Package isac designs fair (max-min) beamformers for polarimetric integrated sensing and
// communication, after W. Xiong, J. Lin, D. Jiang, C. Pan, H. Liu, K. Zhong and Q. Li,
// "Fairness-Aware Beamforming for Polarimetric ISAC Systems with Polarization-Reconfigurable
// Antennas". Numbers in parentheses are that paper's equations.
//
// A [Scenario] generates a random [Channel]. With a [Scheme] and an [Objective] they make a [Problem],
// which a [Solver] turns into a [Result]. [EPPRMGD] is the paper's method, [EPLBFGS] is an improved form
// of it, and [ALM] converges to a KKT point. A [Variant] adds weights, limits, user-defined functions or
// imperfect CSI. A channel with several subcarriers gives a joint problem: see [Problem.Subcarriers].
// [Problem.Certify] and [Problem.BeamBound] test any [Design], also one from another program.
//
// Ratios are linear unless their name ends in dB, angles are in radians, and indices count from
// 0; messages count from 1, as the paper does. The gradient with respect to a complex variable is
// ∂/∂Re + j∂/∂Im.
package isac

import "example.com/polarisac/isac/internal/numeric/kernel"

// NumericsVersion changes whenever a channel realization or a solve would give other bits. Stored trials carry it.
const NumericsVersion = 2

// Kernel names the vector kernel in use: "avx512", "avx2", "neon" or "portable". All give the same bits.
// The environment variable ISAC_KERNEL forces one; the error reports a value that cannot be used.
func Kernel() (name string, err error) { return kernel.Active() }
