package kernel

import (
	"math"
	"unsafe"
)

// Dot returns x·y. The lengths are equal and a multiple of Lanes, here as in all vector kernels.
func Dot(x, y []float64) float64 {
	require(len(y) == len(x) && len(x)%Lanes == 0)
	return dot(unsafe.SliceData(x), unsafe.SliceData(y), len(x))
}

// Combine computes dst = a·x + b·y and returns dst·z. Any of the vectors may be dst itself.
func Combine(dst []float64, a float64, x []float64, b float64, y, z []float64) float64 {
	n := len(dst)
	require(len(x) == n && len(y) == n && len(z) == n && n%Lanes == 0)
	return combine(unsafe.SliceData(dst), unsafe.SliceData(x), unsafe.SliceData(y), unsafe.SliceData(z), a, b, n)
}

// Turn moves each unit vector (h, v) by step·t along its tangent (−v, h) and normalizes it.
func Turn(dstH, dstV, h, v, t []float64, step float64) {
	n := len(t)
	require(len(dstH) == n && len(dstV) == n && len(h) == n && len(v) == n && n%Lanes == 0)
	if n > 0 {
		turn(&dstH[0], &dstV[0], &h[0], &v[0], &t[0], step, n)
	}
}

// A long sum uses four vector accumulators. The remaining terms are added to the first.
const sumLanes = 4 * Lanes

func dotPortable(px, py *float64, n int) float64 {
	x, y := unsafe.Slice(px, n), unsafe.Slice(py, n)
	var sum [sumLanes]float64
	for i := range x {
		lane := i % sumLanes
		if i >= n-n%sumLanes {
			lane = i % Lanes
		}
		sum[lane] = math.FMA(x[i], y[i], sum[lane])
	}
	for half := sumLanes / 2; half > 0; half /= 2 {
		for i := range half {
			sum[i] += sum[i+half]
		}
	}
	return sum[0]
}

func combinePortable(pdst, px, py, pz *float64, a, b float64, n int) float64 {
	dst, x, y := unsafe.Slice(pdst, n), unsafe.Slice(px, n), unsafe.Slice(py, n)
	for i := range dst {
		dst[i] = math.FMA(b, y[i], a*x[i])
	}
	return dotPortable(pdst, pz, n)
}

func turnPortable(pdstH, pdstV, ph, pv, pt *float64, step float64, n int) {
	dstH, dstV := unsafe.Slice(pdstH, n), unsafe.Slice(pdstV, n)
	h, v := unsafe.Slice(ph, n), unsafe.Slice(pv, n)
	for i, t := range unsafe.Slice(pt, n) {
		t *= step
		x, y := math.FMA(-t, v[i], h[i]), math.FMA(t, h[i], v[i])
		norm := math.Sqrt(math.FMA(y, y, x*x))
		dstH[i], dstV[i] = x/norm, y/norm
	}
}
