package assess

import (
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// Joint assesses subcarriers that share their polarizations. The objective is the mean of their
// objectives, and the constraints must hold on each. A single-channel problem has one part.
type Joint struct {
	Parts []*Assessor // with one goal, one shape and the same free blocks
	Team  *team.Team
}

// NewJoint joins the assessors. It gives all the mean of their channel gains, so that they agree on
// whether the nulls are deep.
func NewJoint(parts []*Assessor, t *team.Team) *Joint {
	j := &Joint{parts, t}
	gain := j.Mean(func(a *Assessor) float64 { return a.Evaluator.Gain })
	for _, a := range parts {
		a.Evaluator.Gain = gain
	}
	return j
}

// Alone returns the joint assessor that has a as its only part.
func (a *Assessor) Alone() *Joint { return &Joint{[]*Assessor{a}, team.New(1, 1)} }

// For returns an assessor of another goal, which is always at the same point as j.
func (j *Joint) For(g Goal) *Joint {
	other := &Joint{Team: j.Team}
	for _, a := range j.Parts {
		other.Parts = append(other.Parts, a.For(g))
	}
	return other
}

// SetNoise multiplies the noise of every part by the factor, as the evaluator's SetNoise does.
func (j *Joint) SetNoise(factor float64) {
	for _, a := range j.Parts {
		a.Evaluator.SetNoise(factor)
	}
}

// Forward evaluates every part at x.
func (j *Joint) Forward(x point.Joint) {
	j.Team.Each(func(s int) { j.Parts[s].Forward(x[s], point.All) })
}

// ForwardFiltered is Forward after giving x its best filters, unless they are held.
func (j *Joint) ForwardFiltered(x point.Joint) {
	j.Team.Each(func(s int) { j.Parts[s].ForwardFiltered(x[s], point.All) })
}

// Mean returns the mean of a quantity over the parts.
func (j *Joint) Mean(of func(*Assessor) float64) float64 {
	sum := of(j.Parts[0])
	for _, a := range j.Parts[1:] {
		sum += of(a)
	}
	return sum / float64(len(j.Parts))
}

// Worst returns the part for which a quantity is largest, and the quantity there.
func (j *Joint) Worst(of func(*Assessor) float64) (part int, largest float64) {
	for s, a := range j.Parts {
		if value := of(a); s == 0 || value > largest {
			part, largest = s, value
		}
	}
	return part, largest
}

// Objective returns the mean of the parts' objectives.
func (j *Joint) Objective() float64 { return j.Mean((*Assessor).Objective) }

// Unit returns the change of the objective that counts as a relative change of 1.
func (j *Joint) Unit() float64 { return j.Mean((*Assessor).Unit) }

// FloorShortfall returns the largest of the parts' shortfalls in SINR and SCNR, in dB.
func (j *Joint) FloorShortfall() float64 {
	_, worst := j.Worst((*Assessor).FloorShortfall)
	return worst
}

// Shortfall returns the largest of the parts' shortfalls. It is 0 at a feasible point.
func (j *Joint) Shortfall() float64 {
	_, worst := j.Worst((*Assessor).Shortfall)
	return worst
}

// Score ranks points: feasible ones by their objective, and below them infeasible ones by their shortfall.
func (j *Joint) Score() float64 {
	if lack := j.Shortfall(); lack > 0 {
		return -1e200 * lack
	}
	return j.Objective()
}
