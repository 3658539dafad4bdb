package evaluate

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
)

// An arrayResponse holds the echo vectors at the transmit or the receive array.
type arrayResponse struct {
	Layout
	response kernel.Mat // ports × planes
	parts    []branchResponse
}

// A branchResponse is the part of the response that the H or the V ports feed.
type branchResponse struct {
	first    int        // column of the response
	response kernel.Mat // antennas × columns
	adjoint  kernel.Mat
}

func (l *Links) newArrayResponse(layout Layout, fixed [2]float64, separable bool, vectors func(q int) [][]complex128) arrayResponse {
	plane := kernel.Pad(l.objects)
	a := arrayResponse{layout, kernel.NewMat(layout.portWidth(), l.rank*plane), make([]branchResponse, layout.branches())}
	for q := range l.objects {
		for i, vector := range vectors(q) {
			a.overPorts(vector, fixed, func(port int, z complex128) { a.response.Set(port, i*plane+q, z) })
		}
	}
	for i := range a.parts {
		p := &a.parts[i]
		cols := a.response.Cols
		if separable && a.Wiring != Fixed {
			p.first, cols = i*plane, plane
		}
		p.response = a.response.View(i*kernel.Pad(a.Antennas), p.first, a.Antennas, cols)
		p.adjoint = kernel.NewMat(cols, a.Antennas)
		kernel.Adjoint(&p.adjoint, &p.response, a.Antennas, cols)
	}
	return a
}

// An arrayProduct sends vectors x, the beams or the conjugate filters, through an array:
//
//	out = x·Pᵀ·response
type arrayProduct struct {
	*arrayResponse
	out, slope       kernel.Mat   // vectors × planes; slope is the gradient with respect to out
	outFor, slopeFor []kernel.Mat // each branch's columns of them
	scratch          [2]kernel.Mat
	combined         kernel.Mat // see atChains
}

func newArrayProduct(a *arrayResponse, vectors int) arrayProduct {
	p := arrayProduct{arrayResponse: a, out: kernel.NewMat(vectors, a.response.Cols), slope: kernel.NewMat(vectors, a.response.Cols)}
	for _, part := range a.parts {
		p.outFor = append(p.outFor, p.out.View(0, part.first, vectors, part.response.Cols))
		p.slopeFor = append(p.slopeFor, p.slope.View(0, part.first, vectors, part.response.Cols))
	}
	if a.Wiring == Weighted {
		p.scratch = [2]kernel.Mat{kernel.NewMat(vectors, a.Antennas), kernel.NewMat(vectors, a.Antennas)}
		p.combined = kernel.NewMat(a.width(), a.response.Cols)
	}
	return p
}

func (p *arrayProduct) forward(x *kernel.Mat, polarization *point.Weights) {
	for i := range p.parts {
		var mode kernel.Mode
		if i > 0 && p.parts[i].first == 0 {
			mode = kernel.Add
		}
		if p.Wiring == Weighted {
			polarization.ScaleColumns(&p.scratch[0], x, i)
			kernel.Mul(&p.outFor[i], &p.scratch[0], &p.parts[i].response, mode)
		} else {
			kernel.MulAt(&p.outFor[i], x, 0, i*kernel.Pad(p.Antennas), &p.parts[i].response, mode)
		}
	}
}

// backward computes the gradient with respect to x from slope. If turning is set, it also adds the
// gradient with respect to the polarizations.
func (p *arrayProduct) backward(dx *kernel.Mat, dPolarization *point.Weights, x *kernel.Mat, polarization *point.Weights, turning bool) {
	if p.Wiring != Weighted {
		for i := range p.parts {
			part := dx.View(0, i*kernel.Pad(p.Antennas), dx.Rows, kernel.Pad(p.Antennas))
			kernel.Mul(&part, &p.slopeFor[i], &p.parts[i].adjoint, 0)
		}
		return
	}
	for i := range p.parts {
		kernel.Mul(&p.scratch[i], &p.slopeFor[i], &p.parts[i].adjoint, 0)
		if turning {
			dPolarization.AddColumnProducts(i, &p.scratch[i], x)
		}
	}
	polarization.MixColumns(dx, &p.scratch[0], &p.scratch[1], kernel.Conjugate)
}

// chains returns where atChains leaves its result.
func (p *arrayProduct) chains() *kernel.Mat {
	if p.Wiring != Weighted {
		return &p.response
	}
	return &p.combined
}

// atChains returns Pᵀ·response: the echo vectors at the chains, width × planes.
func (p *arrayProduct) atChains(polarization *point.Weights) *kernel.Mat {
	if p.Wiring == Weighted {
		polarization.CombineRows(&p.combined, &p.response, 0)
	}
	return p.chains()
}
