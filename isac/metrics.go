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
}

// MinSINRdB returns the worst user's SINR in dB, and +Inf when there is no user.
func (m Metrics) MinSINRdB() float64 { return DB(num.Least(m.SINR)) }

// MinSCNRdB returns the worst target's SCNR in dB, and +Inf when there is no target.
func (m Metrics) MinSCNRdB() float64 { return DB(num.Least(m.SCNR)) }

// Metrics evaluates (12) and (14). The design need not meet the constraints of (15).
func (p *Problem) Metrics(d *Design) (Metrics, error) {
	a, _, err := p.withoutFunctions().evaluate(d)
	if err != nil {
		return Metrics{}, err
	}
	return metricsOf(a.Evaluator), nil
}

// Gradient returns the Euclidean gradient of Σₖ userWeights[k]·SINRₖ + Σₜ targetWeights[t]·SCNRₜ,
// by (46)–(54). With the derivatives of your own objective by each ratio as the weights, it is
// that objective's gradient. Polarizations that the scheme holds fixed get zero.
func (p *Problem) Gradient(d *Design, userWeights, targetWeights []float64) (*Design, error) {
	a, x, err := p.withoutFunctions().evaluate(d)
	if err != nil {
		return nil, err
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

// withoutFunctions returns p for work on the ratios alone, so that an own function may call for it.
func (p *Problem) withoutFunctions() *Problem {
	if p == nil || p.variant == nil {
		return p
	}
	plain := *p
	plain.variant = &Variant{}
	return &plain
}

// evaluate returns an assessor that has just run forward at d.
func (p *Problem) evaluate(d *Design) (*assess.Assessor, *point.Point, error) {
	if p == nil || p.space == nil {
		return nil, nil, errNoProblem
	}
	x, err := p.space.point(d)
	if err != nil {
		return nil, nil, err
	}
	a := p.newAssessor()
	a.Forward(x, point.All)
	return a, x, p.checkDefined(a)
}

// checkDefined requires that all an assessor has measured is finite.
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
	return Metrics{e.Ratios[evaluate.UserSide], e.Ratios[evaluate.TargetSide]}
}

// gradientDesign returns the Euclidean gradient that backward leaves in its argument and in e.
func (p *Problem) gradientDesign(e *evaluate.Evaluator, backward func(*point.Tangent)) (*Design, error) {
	g := p.space.shape.NewTangent()
	backward(g)
	d := p.space.unpack(&g.W, &g.F, &e.ByPolarization, 1/math.Sqrt(p.space.power))
	if err := d.checkShape(d); err != nil {
		return nil, fmt.Errorf("the gradient is not finite, so neither are its weights: %w", err)
	}
	return d, nil
}
