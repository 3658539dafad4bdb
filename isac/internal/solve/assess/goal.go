package assess

import "example.com/polarisac/isac/internal/numeric/num"

// Kind says how a goal joins the ratios.
type Kind int

// The kinds of goal.
const (
	Linear  Kind = iota // Σ weight·min ratio
	Decibel             // the same in dB
	Floor               // min SCNR in dB, with every SINR at FloorDB or more
	SumRate             // Σ weight·Σ ln(1 + ratio)
)

// Goal is what to maximize.
type Goal struct {
	Kind        Kind
	SideWeights [2]float64 // of the users and the targets
	FloorDB     float64

	TermWeight float64 // of the terms that a problem adds
}

// FloorMargin is how many dB above a floor the solvers aim, so as to end on its right side.
const FloorMargin = 1e-4

// ConstraintMargin is the same for a scaled constraint.
const ConstraintMargin = 4e-6

// InDB reports whether the goal's value is in dB.
func (g Goal) InDB() bool { return g.Kind == Decibel || g.Kind == Floor }

// InUnits returns a ratio in the unit of the levels a and b, and the derivative of that by the ratio.
func (g Goal) InUnits(ratio float64) (value, slope float64) {
	if g.Kind == Linear {
		return ratio, 1
	}
	return num.DB(ratio), num.DBPerLog / max(ratio, num.TinyRatio)
}
