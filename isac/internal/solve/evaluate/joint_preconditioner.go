package evaluate

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// JointPreconditioner inverts the sum of the quadratic forms of the subcarriers' [Preconditioner]s, in
// which the turn δθ of the polarizations is shared.
//
// The beams of different subcarriers are coupled through δθ only. So each subcarrier eliminates its own
// beams, which leaves a small system in δθ: its Schur complement. The mean of these systems is solved
// once, and each subcarrier's beams then follow that turn.
type JointPreconditioner struct {
	parts []*Preconditioner // the first also holds the mean curvature of the turns
	team  *team.Team
}

// JoinPreconditioners takes preconditioners with the same free blocks, whose evaluators have one Gain.
func JoinPreconditioners(t *team.Team, parts []*Preconditioner) *JointPreconditioner {
	if slices.ContainsFunc(parts, func(p *Preconditioner) bool { return p.receive == nil }) { // as for a dense G
		for _, p := range parts {
			p.receive = nil
		}
	}
	return &JointPreconditioner{parts, t}
}

// Update adapts the form to x, the last forward point. slopes returns the derivatives of a subcarrier's
// merit with respect to each of its ratios.
func (j *JointPreconditioner) Update(x point.Joint, slopes func(part int) PerLink) {
	first := j.parts[0]
	if !first.free.Has(point.Beams) {
		return
	}
	j.team.Each(func(s int) { j.parts[s].measure(x[s], slopes(s)) })
	if first.receive != nil {
		j.average(func(p *Preconditioner) []float64 { return p.receive.curvature })
		first.receive.factor()
	}
	if first.transmit != nil {
		j.average(func(p *Preconditioner) []float64 { return p.transmit.curvature })
		first.transmit.factor()
		return
	}
	for _, c := range couplings {
		if first.free.HasGroup(c.group) {
			j.average(func(p *Preconditioner) []float64 { return p.turn[c.group] })
			first.setTurns(c.group)
		}
	}
}

// average replaces a vector of the first part by the mean of that vector over all parts.
func (j *JointPreconditioner) average(of func(*Preconditioner) []float64) {
	mean := of(j.parts[0])
	for _, p := range j.parts[1:] {
		floats.Add(mean, of(p))
	}
	floats.Scale(1/float64(len(j.parts)), mean)
}

// Reduce returns v·Pv. It is the first half of Apply, and leaves the shared turn in the first part of v.
// Where objects have [exemptions], Apply discounts them twice, and the value is a lower bound on v·Pv.
// That is enough for its one use, the scale of L-BFGS.
func (j *JointPreconditioner) Reduce(v []*point.Tangent) float64 {
	n := float64(len(v))
	form := j.team.Sum(func(s int) float64 { return j.parts[s].eliminateBeams(v[s]) })
	point.MeanTurns(v[0].Span(point.Polarizations), v)
	return n * j.parts[0].solveTurns(v[0], form/n)
}

// Apply replaces v by scale·Pv.
func (j *JointPreconditioner) Apply(v []*point.Tangent, scale float64) {
	j.Reduce(v)
	for _, part := range v[1:] {
		copy(part.Span(point.Polarizations), v[0].Span(point.Polarizations))
	}
	j.team.Each(func(s int) { j.parts[s].followTurns(v[s], scale) })
}
