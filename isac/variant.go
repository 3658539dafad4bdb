package isac

import (
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/internal/solve/point"
)

// Variant changes problem (15); the zero value changes nothing. Every solver and the certificate take
// it into account. The model of the antennas is part of a [Scheme] instead.
//
// With an antenna limit, a term or a constraint, the power constraint becomes ‖W‖² ≤ P.
type Variant struct {
	// The weights w are priorities. The objective, and a minimum SINR or SCNR, use SINRₖ/wₖ and SCNRₜ/wₜ
	// in place of the ratios. Reported ratios stay unweighted. Empty means that all weights are 1.
	UserWeights   []float64 `json:"user_weights,omitempty"`
	TargetWeights []float64 `json:"target_weights,omitempty"`

	// AntennaPowerDBm limits the power of each transmit antenna, summed over its RF chains.
	AntennaPowerDBm *float64 `json:"antenna_power_dbm,omitempty"`

	// Hold fixes each of Ptx, Prx, Pu and F that is not empty in it. Its W must be empty. A block with a
	// single polarization gives that polarization to all its antennas. A held F serves every subcarrier.
	Hold *Design `json:"-"`

	// Robust makes a design for imperfect CSI. It says that the problem's channel is an estimate with this
	// NMSE. The expected interference from the errors is added to the noise: the error variance times
	// ‖W‖² for each user, and the sum of the echoes' error variances times ‖W‖² for the radar.
	// The ratios of the result include this noise. [Result.ScoreOn] gives those on the true channel.
	Robust NMSE `json:"robust,omitzero"`

	Terms       []Function `json:"-"` // user-defined functions that are added to the objective, in its unit
	Constraints []Function `json:"-"` // user-defined functions, in any unit, that must be at most 0
}

// Function is a smooth real function of a design: a term of the objective, or a constraint.
type Function struct {
	Name string // for messages

	// At returns the value and the Euclidean gradient at d. The gradient with respect to W or F is
	// ∂/∂Re + j∂/∂Im, and an empty block counts as zero. At must not change d. It may return NaN where
	// the function is not defined, and the solver then takes a shorter step.
	//
	// At may call p.Metrics(d) and p.Gradient(d, …), and combine gradients with [Design.Scaled] and
	// [Design.Plus]. The columns of d.F have unit norm. Unless F is held, the function may depend on F
	// only through the SCNRs, because the solvers choose the filters that maximize them.
	// In a joint problem, At is called for each subcarrier, with that subcarrier's problem.
	At func(p *Problem, d *Design) (value float64, gradient *Design)
}

// WithVariant changes the problem. It keeps a copy of v.
func WithVariant(v Variant) Option {
	return func(p *Problem) { p.variant = v.clone() }
}

// Variant returns a copy of what [WithVariant] was given.
func (p *Problem) Variant() Variant {
	if p == nil || p.variant == nil {
		return Variant{}
	}
	return *p.variant.clone()
}

// IsZero reports whether v changes nothing.
func (v Variant) IsZero() bool {
	return len(v.UserWeights)+len(v.TargetWeights) == 0 && v.heldBlocks() == 0 && !v.mayLeavePower() && v.Robust == NMSE{}
}

func (v Variant) mayLeavePower() bool {
	return v.AntennaPowerDBm != nil || v.hasFunctions()
}

func (v Variant) hasFunctions() bool { return len(v.Terms)+len(v.Constraints) > 0 }

func (v Variant) clone() *Variant {
	v.UserWeights, v.TargetWeights = slices.Clone(v.UserWeights), slices.Clone(v.TargetWeights)
	v.Terms, v.Constraints = slices.Clone(v.Terms), slices.Clone(v.Constraints)
	if v.AntennaPowerDBm != nil {
		v.AntennaPowerDBm = new(*v.AntennaPowerDBm)
	}
	if v.Hold != nil {
		v.Hold = v.Hold.Clone()
	}
	return &v
}

func (v Variant) heldBlocks() (held point.Blocks) {
	if v.Hold == nil {
		return 0
	}
	for group, all := range v.Hold.polarizations() {
		if len(all) > 0 {
			held |= 1 << group
		}
	}
	if len(v.Hold.F.Data) > 0 {
		held |= point.Filters
	}
	return held
}

// validate checks all but the held values, which need the design space.
func (v Variant) validate(s Scenario, scheme Scheme) error {
	for side, weights := range [2][]float64{v.UserWeights, v.TargetWeights} {
		who, n := [2]string{"user", "target"}[side], [2]int{s.Users, s.Targets}[side]
		switch {
		case len(weights) == 0:
		case scheme.SumRate:
			return fmt.Errorf("scheme %q maximizes a sum rate, and takes no %s weights", scheme.Name, who)
		case len(weights) != n:
			return fmt.Errorf("there are %d %s weights for %d %ss", len(weights), who, n, who)
		}
		for i := range weights {
			if err := (setting{name: fmt.Sprintf("the weight of %s %d", who, i+1), low: 1e-12, high: 1e12}).check(weights[i]); err != nil {
				return err
			}
		}
	}
	if v.AntennaPowerDBm != nil {
		if err := (setting{name: "antenna_power_dbm", low: s.PowerDBm - 100, high: 500}).check(*v.AntennaPowerDBm); err != nil {
			return err
		}
	}
	for i, f := range slices.Concat(v.Terms, v.Constraints) {
		if f.At == nil {
			return fmt.Errorf("%s has no function At", v.functionName(i))
		}
	}
	if v.Hold != nil && len(v.Hold.W.Data) > 0 {
		return errors.New("W cannot be held: leave it empty in Hold")
	}
	return v.Robust.validate()
}

// functionName names function i of the terms and then the constraints.
func (v Variant) functionName(i int) string {
	kind, all := "term", v.Terms
	if i >= len(all) {
		kind, all, i = "constraint", v.Constraints, i-len(all)
	}
	if all[i].Name != "" {
		return fmt.Sprintf("%s %d (%q)", kind, i+1, all[i].Name)
	}
	return fmt.Sprintf("%s %d", kind, i+1)
}
