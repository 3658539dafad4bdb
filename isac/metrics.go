package isac

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Metrics holds what a design achieves, as linear ratios.
type Metrics struct {
	// SINR of each user, with hₖᴴ = pₖᵀHₖPtx:
	//
	//	|hₖᴴwₖ|² / (Σⱼ≠ₖ |hₖᴴwⱼ|² + σₖ²)    (12)
	SINR []float64

	// SCNR of each target, with S_q = PrxᵀG_qPtxW:
	//
	//	‖fₜᴴSₜ‖² / (Σ_q≠t ‖fₜᴴS_q‖² + σᵣ²‖fₜ‖²)    (14)
	SCNR []float64

	minimaDB *[2]float64 // of a joint result: the means over the subcarriers of min SINR and min SCNR
}

// MinSINRdB returns the worst user's SINR in dB, and +Inf if there is no user. For a joint result it
// is the mean in dB of the subcarriers' minima.
func (m Metrics) MinSINRdB() float64 { return m.minimumDB(evaluate.UserSide, m.SINR) }

// MinSCNRdB returns the worst target's SCNR in dB, and +Inf if there is no target. For a joint result
// it is the mean in dB of the subcarriers' minima.
func (m Metrics) MinSCNRdB() float64 { return m.minimumDB(evaluate.TargetSide, m.SCNR) }

func (m Metrics) minimumDB(side int, ratios []float64) float64 {
	if m.minimaDB != nil {
		return m.minimaDB[side]
	}
	return DB(num.Least(ratios))
}

// Metrics evaluates (12) and (14). The design need not meet the constraints of (15).
func (p *Problem) Metrics(d *Design) (Metrics, error) {
	a, _, err := p.withoutFunctions().evaluate(d)
	if err != nil {
		return Metrics{}, err
	}
	return metricsOf(a.Evaluator), nil
}

// Gradient returns the Euclidean gradient of Σₖ userWeights[k]·SINRₖ + Σₜ targetWeights[t]·SCNRₜ,
// by (46)–(54). With the derivatives of your own objective with respect to the ratios as weights, it is
// that objective's gradient. Polarizations that the scheme holds fixed get zero.
// One of the two slices of weights may be nil, which counts as zeros.
func (p *Problem) Gradient(d *Design, userWeights, targetWeights []float64) (*Design, error) {
	a, x, err := p.withoutFunctions().evaluate(d)
	if err != nil {
		return nil, err
	}
	if userWeights == nil && targetWeights != nil {
		userWeights = make([]float64, p.scenario.Users)
	} else if targetWeights == nil && userWeights != nil {
		targetWeights = make([]float64, p.scenario.Targets)
	}
	if len(userWeights) != p.scenario.Users || len(targetWeights) != p.scenario.Targets {
		return nil, fmt.Errorf("there are %d user and %d target weights: there must be %d and %d",
			len(userWeights), len(targetWeights), p.scenario.Users, p.scenario.Targets)
	}
	return p.gradientDesign(a.Evaluator, func(g *point.Tangent) {
		a.Evaluator.Backward(g, x, evaluate.PerLink{userWeights, targetWeights}, point.All&^p.space.wired)
	})
}

// BestFilters returns the unit-norm F that maximizes every SCNR for the rest of d; d.F is ignored.
func (p *Problem) BestFilters(d *Design) (cmat.Matrix, error) {
	if p != nil && p.space != nil && d != nil {
		d = new(*d)
		d.F = p.space.newDesign().F
		for i := range d.F.Data {
			d.F.Data[i] = 1
		}
	}
	a, x, err := p.withoutFunctions().evaluate(d)
	if err != nil {
		return cmat.Matrix{}, err
	}
	a.Evaluator.ForwardFiltered(x, 0)
	return p.space.design(x).F, nil
}

// withoutFunctions returns p for work on the ratios alone, so that a user-defined function can call Metrics.
func (p *Problem) withoutFunctions() *Problem {
	if p == nil || p.variant == nil {
		return p
	}
	plain := *p
	plain.variant = &Variant{}
	return &plain
}

// evaluate returns an assessor at d, and d as a point.
func (p *Problem) evaluate(d *Design) (*assess.Assessor, *point.Point, error) {
	if err := p.requireOneChannel(); err != nil {
		return nil, nil, err
	}
	x, err := p.space.point(d)
	if err != nil {
		return nil, nil, err
	}
	a := p.newAssessor()
	a.Forward(x, point.All)
	return a, x, p.checkDefined(a)
}

// checkDefined requires that everything an assessor has computed is finite.
func (p *Problem) checkDefined(a *assess.Assessor) error {
	if own, ok := a.Changes.Own.(*ownFunctions); ok && own.err != nil {
		return own.err
	}
	if a.Evaluator.Overflowed() {
		return errors.New("the design is so large that its received powers overflow")
	}
	if i := a.Undefined(); i >= 0 {
		return fmt.Errorf("%s, or its gradient, is not finite at this design", p.variant.functionName(i))
	}
	return nil
}

func metricsOf(e *evaluate.Evaluator) Metrics {
	return Metrics{SINR: e.Ratios[evaluate.UserSide], SCNR: e.Ratios[evaluate.TargetSide]}
}

// gradientDesign returns the Euclidean gradient that backward leaves in its argument and in e.
func (p *Problem) gradientDesign(e *evaluate.Evaluator, backward func(*point.Tangent)) (*Design, error) {
	g := p.space.shape.NewTangent()
	backward(g)
	d := p.space.unpack(&g.W, &g.F, &e.ByPolarization, 1/math.Sqrt(p.space.power))
	if err := d.checkShape(d); err != nil {
		return nil, fmt.Errorf("the gradient is not finite: check that its weights are: %w", err)
	}
	return d, nil
}
