// Package elementary holds the functions that feed a result, with the same bits on every processor.
//
// Package math cannot promise that: it has assembly for some architectures, and the compiler turns
// x*y + z into one fused instruction on arm64 and with GOAMD64=v3, which rounds once, not twice.
// gonum's sums also change their order with the architecture. The real functions here are within
// one unit in the last place, and treat zeros, infinities and NaN as their namesakes in math do.
//
// Arithmetic cannot fuse if each product that reaches a sum is converted, float64(x*y) + z, or is
// fused on purpose, math.FMA(x, y, z). That holds across statements and inlined calls too, and for
// a division by a power of two. Complex products go through [Mul] and [Div]. The tests of package
// samebits find what breaks these rules.
package elementary
