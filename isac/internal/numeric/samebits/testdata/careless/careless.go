// Package careless breaks each rule of the guard once, beside code that keeps it.
package careless

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var Out [16]float64

func square(x float64) float64 { return x * x }

func Real(a, b, c, d float64) {
	Out[0] = a*b + c // found
	Out[1] = float64(a*c) + d
	Out[2] = math.FMA(a, b, d)
	Out[3] = math.FMA(a, b, c*d+a) // found
	Out[4] = square(d) + b         // found
	later := b * c
	Out[5] = later + d // found
	Out[6] = b/2 + c   // found
	Out[7] = b/3 + math.Sqrt(c)
}

func Complex(a, b complex128, z []complex128) {
	z[0] = a * b // found
	z[1] /= b    // found
	z[2] = cmplx.Conj(a) + b + 2*3i
	z[3] = cmplx.Exp(a) // found
}

func Calls(x []float64, r *rand.Rand, m *mat.Dense) {
	Out[8] = math.Exp(x[0])   // found
	Out[9] = floats.Sum(x)    // found
	Out[10] = r.NormFloat64() // found
	Out[11] = floats.Max(x) + m.At(r.IntN(2), 0)
	m.Mul(m, m) // found
}

var Logarithm = math.Log // found
