package elementary

import "math"

// Mul returns a·b, with each of the four products rounded.
func Mul(a, b complex128) complex128 {
	return complex(float64(real(a)*real(b))-float64(imag(a)*imag(b)), float64(real(a)*imag(b))+float64(imag(a)*real(b)))
}

// Div returns a/b by Smith's method, which avoids squaring b. Dividing by zero gives NaN.
func Div(a, b complex128) complex128 {
	if math.Abs(real(b)) < math.Abs(imag(b)) { // multiply both by −i
		a, b = complex(imag(a), -real(a)), complex(imag(b), -real(b))
	}
	slope := imag(b) / real(b)
	size := mulAdd(slope, imag(b), real(b))
	return complex(mulAdd(imag(a), slope, real(a))/size, mulAdd(-real(a), slope, imag(a))/size)
}

// Abs returns |z|.
func Abs(z complex128) float64 { return Hypot(real(z), imag(z)) }

// Rect returns r·exp(iθ).
func Rect(r, theta float64) complex128 {
	sin, cos := Sincos(theta)
	return complex(float64(r*cos), float64(r*sin))
}
