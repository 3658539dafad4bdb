// Package elementary holds the elementary functions that results depend on. They return the same
// bits on every processor.
//
// Package math does not guarantee that: it has assembly for some architectures, and the compiler turns
// x*y + z into one fused instruction on arm64 and with GOAMD64=v3, which rounds once, not twice.
// gonum's sums also change their order with the architecture. The real functions here are within
// one unit in the last place, and treat zeros, infinities and NaN as the same functions in math do.
//
// Arithmetic cannot fuse if each product that reaches a sum is converted, float64(x*y) + z, or is
// fused on purpose, math.FMA(x, y, z). That holds across statements and inlined calls too, and for
// a division by a power of two. Complex products go through [Mul] and [Div]. The tests of package
// samebits report code that breaks these rules.
package elementary
