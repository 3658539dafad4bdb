package printed

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// FieldResponse returns the 2M×2 field response matrix of an array toward theta.
//
//	A(θ) = a(θ) ⊗ I₂    (6)
func FieldResponse(antennas int, spacing, theta float64) cmat.Matrix {
	return cmat.Kron(Steering(antennas, spacing, theta), cmat.Identity(2))
}

// Steering returns the M×1 steering vector. The spacing is d/λ, and theta is in radians from
// broadside.
//
//	a(θ) = [1, e^(−j2π(d/λ) sin θ), …, e^(−j2π(d/λ)(M−1) sin θ)]ᵀ    (7)
func Steering(antennas int, spacing, theta float64) cmat.Matrix {
	a := cmat.New(antennas, 1)
	for m := range antennas {
		a.Set(m, 0, cmplx.Rect(1, -2*math.Pi*spacing*float64(m)*math.Sin(theta)))
	}
	return a
}

// UserChannel returns the 2×2Mtx channel of a user with L paths.
//
//	H = (1/√L) Σₗ βₗ Jₗ Aᵀ(θₗ)    (8)
//
// The array is linear, and delays are ignored, which gives the channel at the centre of the band.
// The paper's model has no elevation, so a path with an elevation causes a panic.
func UserChannel(paths []isac.Path, antennas int, spacing float64) cmat.Matrix {
	H := cmat.New(2, 2*antennas)
	for _, path := range paths {
		term := cmat.Scale(path.Gain, cmat.Mul(jones(path), FieldResponse(antennas, spacing, azimuth(path)).T()))
		H = cmat.Add(H, cmat.Scale(1/math.Sqrt(float64(len(paths))), term))
	}
	return H
}

// Depolarization returns the 2×2 matrix of a scatterer with leakage chi and the phases
// [[αᴴᴴ, αᴴⱽ], [αⱽᴴ, αⱽⱽ]].
//
//	J = [e^(jαᴴᴴ), √χ e^(jαᴴⱽ); √χ e^(jαⱽᴴ), e^(jαⱽⱽ)] / √(1+χ)    (9)
func Depolarization(chi float64, alpha [2][2]float64) cmat.Matrix {
	return cmat.Scale(1/math.Sqrt(1+chi), cmat.FromRows(
		[]complex128{cmplx.Rect(1, alpha[0][0]), cmplx.Rect(math.Sqrt(chi), alpha[0][1])},
		[]complex128{cmplx.Rect(math.Sqrt(chi), alpha[1][0]), cmplx.Rect(1, alpha[1][1])},
	))
}

// EchoResponses returns the field responses of the two arrays toward an object.
//
//	Atx(θ) = atx(θ) ⊗ I₂,  Arx(θ) = arx(θ) ⊗ I₂    (10)
func EchoResponses(txAntennas, rxAntennas int, spacing, theta float64) (Atx, Arx cmat.Matrix) {
	return FieldResponse(txAntennas, spacing, theta), FieldResponse(rxAntennas, spacing, theta)
}

// EchoChannel returns the 2Mrx×2Mtx round-trip channel of a target or clutter source.
//
//	G = β Arx(θ) J Atxᵀ(θ)    (11)
//
// The arrays are linear. It panics if the object has an elevation, or if G would need more than 2 GiB.
func EchoChannel(object isac.Path, txAntennas, rxAntennas int, spacing float64) cmat.Matrix {
	if gib := 64 * float64(txAntennas) * float64(rxAntennas) / (1 << 30); gib > 2 {
		panic(fmt.Errorf("printed: G of %d transmit and %d receive antennas needs %.1f GiB: the limit is 2 GiB", txAntennas, rxAntennas, gib))
	}
	Atx, Arx := EchoResponses(txAntennas, rxAntennas, spacing, azimuth(object))
	return cmat.Scale(object.Gain, cmat.Mul(Arx, jones(object), Atx.T()))
}

// azimuth returns the angle θ of a path that the paper's model can describe.
func azimuth(p isac.Path) float64 {
	if p.Elevation != 0 {
		panic(fmt.Errorf("printed: the steering vector (7) has no elevation, and the path has one of %g rad: take the matrices from isac.Channel", p.Elevation))
	}
	return p.Angle
}

func jones(p isac.Path) cmat.Matrix { return cmat.FromRows(p.J[0][:], p.J[1][:]) }
