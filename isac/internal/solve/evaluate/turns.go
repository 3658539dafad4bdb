package evaluate

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
)

// A jointTurns is the full curvature matrix of some groups of polarization angles. It replaces the
// diagonal of a [Preconditioner] where the nulls are deep. An array can form a null by giving all its
// antennas the same polarization. The curvature for turning one antenna then grows with the SNR, but
// the curvature for turning all antennas together does not.
type jointTurns struct {
	p      *Preconditioner
	groups point.Blocks
	angles []angle
	system smallSystem

	curvature []float64 // the rows of the lower triangle; each entry as its real and its imaginary part

	filtersFollow bool // for Prx: whether the filters are eliminated
}

// An angle is an antenna of a group, and its column among the levers.
type angle struct{ group, antenna, column int }

// mostJointAngles bounds the cubic time of a jointTurns.
const mostJointAngles = 512

// newJointTurns returns nil if the groups have too many angles.
func (p *Preconditioner) newJointTurns(groups point.Blocks) *jointTurns {
	j, first := &jointTurns{p: p, groups: groups & p.free}, 0
	for group, n := range p.shape.Antennas {
		if !j.groups.HasGroup(group) {
			continue
		}
		for i := range n {
			if p.movable[group] == nil || p.movable[group][i] != 0 {
				j.angles = append(j.angles, angle{group, i, first + i})
			}
		}
		first += kernel.Pad(n)
	}
	if len(j.angles) > mostJointAngles {
		return nil
	}
	j.system, j.curvature = newSmallSystem(len(j.angles)), make([]float64, len(j.angles)*(len(j.angles)+1))
	return j
}

func (j *jointTurns) covers(group int) bool { return j != nil && j.groups.HasGroup(group) }

// measure computes the curvature. A unit turn of angle i changes the interference amplitudes by the
// outer product of column i of levers and row i of factors.
func (j *jointTurns) measure(levers, factors *kernel.Mat, exempt *exemptions) {
	n := levers.Cols
	byLevers, byFactors, adjoint := kernel.NewMat(n, n), kernel.NewMat(n, n), kernel.NewMat(factors.Cols, n)
	kernel.Mul(&byLevers, levers, levers, kernel.Transpose|kernel.Conjugate)
	kernel.Adjoint(&adjoint, factors, n, factors.Cols)
	kernel.Mul(&byFactors, factors, &adjoint, 0)
	var spared kernel.Mat
	if exempt != nil {
		spared = exempt.gram(levers, factors)
	}
	entries := j.curvature[:0]
	for row, first := range j.angles {
		for _, second := range j.angles[:row+1] {
			a, b := first.column, second.column
			whole := elementary.Mul(byLevers.At(a, b), byFactors.At(b, a))
			entry := whole
			if exempt != nil {
				entry -= spared.At(a, b)
			}
			if a == b { // the last term outweighs the rounding of the difference
				entry += complex(j.p.freeCurvature(first.group)+float64(1e-10*real(whole)), 0)
			}
			if !j.p.shape.Complex {
				entry = complex(real(entry), 0)
			}
			entries = append(entries, real(entry), imag(entry))
		}
	}
}

// factor follows measure, and prepares solve.
func (j *jointTurns) factor() {
	j.system.factor(func(row, column int) complex128 {
		at := row*(row+1) + 2*column
		return complex(j.curvature[at], j.curvature[at+1])
	})
}

// solve multiplies the turns of v by the inverse curvature, and returns that part of v·Pv.
func (j *jointTurns) solve(v *point.Tangent) float64 {
	if j == nil {
		return 0
	}
	for i, a := range j.angles {
		j.system.x[i] = j.p.shape.Rate(v.Turn[a.group], a.antenna)
	}
	form := j.system.whiten()
	j.system.finish()
	for group, turn := range v.Turn {
		if j.covers(group) {
			clear(turn)
		}
	}
	for i, a := range j.angles {
		j.p.shape.SetRate(v.Turn[a.group], a.antenna, j.system.x[i])
	}
	return form
}

// measureReceiveTurns computes the curvature for Prx with the formula of the transmit side. The
// filters replace W, the echoes S replace Z, and the noise power replaces ν.
func (p *Preconditioner) measureReceiveTurns(x *point.Point, r *factoredRadar, nu float64) {
	width, cols := p.rx.width(), p.rx.response.Cols
	echoes, rate := kernel.NewMat(width, cols), kernel.NewMat(width, cols)
	r.echoesAtChains(rate.Columns(p.rank), p.turning(x, point.RxGroup))
	if p.receive.filtersFollow {
		r.echoesAtChains(echoes.Columns(p.rank), &x.Polarization[point.RxGroup])
	}
	whitenRows(&rate, &echoes, kernel.NewRidge(cols, width), r.floor)
	levers, weights := kernel.NewMat(p.targets, width), make([]float64, p.targets)
	for t, harm := range p.targetHarm {
		weights[t] = math.Sqrt(harm * r.floor / nu)
	}
	kernel.ScaleRows(&levers, &x.F, weights)
	p.receive.measure(&levers, &rate, nil)
}
