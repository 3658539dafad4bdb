package elementary

import "math"

// Sum adds x up from first to last.
func Sum(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// Dot returns x·y, added from first to last. y is at least as long as x.
func Dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum = mulAdd(v, y[i], sum)
	}
	return sum
}

// AddScaled adds a·x to dst. x is at least as long as dst.
func AddScaled(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = mulAdd(a, v, dst[i])
	}
}

// Norm returns the Euclidean length of x, without needless overflow or underflow.
func Norm(x []float64) (norm float64) {
	if square := Dot(x, x); square > 0x1p-800 && square < 0x1p800 {
		return math.Sqrt(square)
	}
	for _, v := range x {
		norm = Hypot(norm, v)
	}
	return norm
}

// Inner returns xᴴy, added from first to last. y is at least as long as x.
func Inner(x, y []complex128) (sum complex128) {
	for i, v := range x {
		sum += Mul(complex(real(v), -imag(v)), y[i])
	}
	return sum
}

// AddMultiple is [AddScaled] for complex vectors.
func AddMultiple(dst []complex128, a complex128, x []complex128) {
	for i, v := range x[:len(dst)] {
		dst[i] += Mul(a, v)
	}
}
