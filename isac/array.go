package isac

import "example.com/polarisac/isac/internal/kernel"

// An array is the transmit or the receive side of a model. Its ports are laid out as all H, then
// all V, each padded; a FixedPolarized array has one port an antenna.
type array struct {
	kind     Array
	antennas int
	response kernel.Mat // ports × planes: the echo vectors
	ports    []port
}

// A port is the part of the response that the H or the V ports feed.
type port struct {
	first    int        // column of the response
	response kernel.Mat // antennas × columns
	adjoint  kernel.Mat
}

func (a *array) portWidth() int { return len(a.ports) * kernel.Pad(a.antennas) }

// width is the padded length of a beam or filter.
func (a *array) width() int {
	if a.kind == DualPolarized {
		return a.portWidth()
	}
	return kernel.Pad(a.antennas)
}

func (a *array) chains() int {
	if a.kind == DualPolarized {
		return 2 * a.antennas
	}
	return a.antennas
}

// column returns where a chain of a Design lies in a beam or filter.
func (a *array) column(chain int) int {
	if a.kind == DualPolarized {
		return chain%2*kernel.Pad(a.antennas) + chain/2
	}
	return chain
}

// used is the length of a beam or filter up to its last chain.
func (a *array) used() int { return a.column(a.chains()-1) + 1 }

func (a *array) elements() []int {
	elements := make([]int, a.chains())
	for chain := range elements {
		elements[chain] = chain * a.antennas / len(elements)
	}
	return elements
}

// A pass sends weight vectors x, the beams or the conjugate filters, through an array:
//
//	out = x·Pᵀ·response
type pass struct {
	*array
	out, slope       kernel.Mat   // vectors × planes; slope is the gradient by out
	outFor, slopeFor []kernel.Mat // each port's columns of them
	scratch          [2]kernel.Mat
	combined         kernel.Mat // see chainResponse
}

func newPass(a *array, vectors int) pass {
	p := pass{array: a, out: kernel.NewMat(vectors, a.response.Cols), slope: kernel.NewMat(vectors, a.response.Cols)}
	for _, port := range a.ports {
		p.outFor = append(p.outFor, p.out.View(0, port.first, vectors, port.response.Cols))
		p.slopeFor = append(p.slopeFor, p.slope.View(0, port.first, vectors, port.response.Cols))
	}
	if a.kind == Reconfigurable {
		p.scratch = [2]kernel.Mat{kernel.NewMat(vectors, a.antennas), kernel.NewMat(vectors, a.antennas)}
		p.combined = kernel.NewMat(a.width(), a.response.Cols)
	}
	return p
}

func (p *pass) forward(x *kernel.Mat, polarization branches) {
	for i := range p.ports {
		var mode kernel.Mode
		if i > 0 && p.ports[i].first == 0 {
			mode = kernel.Add
		}
		if p.kind == Reconfigurable {
			kernel.ScaleColumns(&p.scratch[0], x, polarization[i])
			kernel.Mul(&p.outFor[i], &p.scratch[0], &p.ports[i].response, mode)
		} else {
			kernel.MulAt(&p.outFor[i], x, 0, i*kernel.Pad(p.antennas), &p.ports[i].response, mode)
		}
	}
}

// backward turns slope into the gradient by x, and adds that by the polarizations if turning.
func (p *pass) backward(dx *kernel.Mat, dPolarization branches, x *kernel.Mat, polarization branches, turning bool) {
	if p.kind != Reconfigurable {
		for i := range p.ports {
			part := dx.View(0, i*kernel.Pad(p.antennas), dx.Rows, kernel.Pad(p.antennas))
			kernel.Mul(&part, &p.slopeFor[i], &p.ports[i].adjoint, 0)
		}
		return
	}
	for i := range p.ports {
		kernel.Mul(&p.scratch[i], &p.slopeFor[i], &p.ports[i].adjoint, 0)
		if turning {
			kernel.DotColumns(dPolarization[i], x, &p.scratch[i])
		}
	}
	kernel.MixColumns(dx, &p.scratch[0], &p.scratch[1], polarization[0], polarization[1])
}

// chainResponse returns Pᵀ·response: the echo vectors at the chains, width × planes.
func (p *pass) chainResponse(polarization branches) *kernel.Mat {
	if p.kind != Reconfigurable {
		return &p.response
	}
	combineRows(&p.combined, &p.response, polarization)
	return &p.combined
}

// combineRows weights the H and the V half of the rows of ports by a polarization, and adds them.
func combineRows(dst, ports *kernel.Mat, polarization branches) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(dst.Rows, 0, dst.Rows, dst.Cols)
	kernel.MixRows(dst, &h, &v, polarization[0], polarization[1])
}

// combineColumns is combineRows for ports that run along the columns.
func combineColumns(dst, ports *kernel.Mat, polarization branches) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(0, dst.Cols, dst.Rows, dst.Cols)
	kernel.MixColumns(dst, &h, &v, polarization[0], polarization[1])
}
