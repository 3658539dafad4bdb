// Package isac designs fair (max-min) beamformers for polarimetric integrated sensing and
// communication, after W. Xiong, J. Lin, D. Jiang, C. Pan, H. Liu, K. Zhong and Q. Li,
// "Fairness-Aware Beamforming for Polarimetric ISAC Systems with Polarization-Reconfigurable
// Antennas". Numbers in parentheses are that paper's equations.
//
// A [Scenario] draws a [Channel]. With a [Scheme] and an [Objective] they make a [Problem], which
// a [Solver] turns into a [Result]: [EPPRMGD] is the paper's method, [EPLBFGS] repairs it, and
// [ALM] runs on to a KKT point. A [Variant] changes the problem. [Problem.Certify] and
// [Problem.BeamBound] judge any [Design], whoever made it.
//
// Ratios are linear unless their name ends in dB, angles are in radians, and indices count from
// 0; messages count from 1, as the paper does. The gradient with respect to a complex variable is
// ∂/∂Re + j∂/∂Im.
package isac

import "example.com/polarisac/isac/internal/numeric/kernel"

// NumericsVersion changes whenever a draw or a solve would give other bits. Stored trials carry it.
const NumericsVersion = 2

// Kernel names the vector kernel in use: "avx512", "avx2", "neon" or "portable". All give the same bits.
// The environment variable ISAC_KERNEL forces one; the error reports a value that cannot be used.
func Kernel() (name string, err error) { return kernel.Active() }
