package assess

import (
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/evaluate"
)

// Kind says how a goal combines the SINRs and SCNRs.
type Kind int

// The kinds of goal.
const (
	Linear    Kind = iota // Σ weight·min ratio
	Decibel               // the same in dB
	Floor                 // min SCNR in dB, subject to SINR ≥ FloorDB for every user
	SumRate               // Σ weight·Σ ln(1 + ratio)
	Power                 // −(transmit power in dBm), subject to SINR ≥ FloorDB and SCNR ≥ SCNRFloorDB
	Margin                // the smaller of min SINR − FloorDB and min SCNR − SCNRFloorDB, in dB
	TermsOnly             // nothing but the user-defined terms
)

// Goal is what to maximize.
type Goal struct {
	Kind        Kind
	SideWeights [2]float64 // of the users and of the targets; zero for Power, Margin and TermsOnly

	FloorDB, SCNRFloorDB float64 // the minimum SINR and the minimum SCNR
	UnitPowerDBm         float64 // the transmit power of a point with ‖W‖ = 1

	TermWeight float64 // of the user-defined terms
}

// FloorMargin is how many dB above a minimum SINR or SCNR the solvers aim, so that they end feasible.
const FloorMargin = 1e-4

// ConstraintMargin is the same for a scaled constraint.
const ConstraintMargin = 4e-6

// InDB reports whether the goal's value is in dB.
func (g Goal) InDB() bool {
	return g.Kind == Decibel || g.Kind == Floor || g.Kind == Power || g.Kind == Margin
}

// Constrains reports whether every ratio of a side, the users or the targets, must reach a minimum.
func (g Goal) Constrains(side int) bool {
	return g.Kind == Power || g.Kind == Floor && side == evaluate.UserSide
}

// MinimumDB returns the minimum SINR for the users' side, and the minimum SCNR for the targets' side.
func (g Goal) MinimumDB(side int) float64 {
	if side == evaluate.UserSide {
		return g.FloorDB
	}
	return g.SCNRFloorDB
}

// InUnits returns a ratio in the unit of the auxiliary variables a and b, and its derivative with
// respect to the ratio.
func (g Goal) InUnits(ratio float64) (value, slope float64) {
	if g.Kind == Linear {
		return ratio, 1
	}
	return num.DB(ratio), num.DBPerLog / max(ratio, num.TinyRatio)
}
