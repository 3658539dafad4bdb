package point

import "gonum.org/v1/gonum/floats"

// Joint is a point of a joint problem: one Point for each subcarrier, all with equal polarizations.
// A single-channel problem has one part.
type Joint []*Point

// Clone returns a copy that shares nothing with x.
func (x Joint) Clone() Joint {
	y := make(Joint, len(x))
	for s, part := range x {
		y[s] = part.Clone()
	}
	return y
}

// Copy makes x equal to another point of its shape.
func (x Joint) Copy(from Joint) {
	for s, part := range x {
		part.Copy(from[s])
	}
}

// MeanTurns stores in dst the mean of the polarization blocks of the parts. If the parts are the
// gradients of the subcarriers' objectives, this is the gradient of the mean objective with respect
// to the shared polarizations. dst may be the block of the first part.
func MeanTurns(dst []float64, parts []*Tangent) {
	copy(dst, parts[0].Span(Polarizations))
	if len(parts) == 1 {
		return
	}
	for _, part := range parts[1:] {
		floats.Add(dst, part.Span(Polarizations))
	}
	floats.Scale(1/float64(len(parts)), dst)
}
