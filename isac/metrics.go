package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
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
func (m Metrics) MinSINRdB() float64 { return DB(least(m.SINR)) }

// MinSCNRdB returns the worst target's SCNR in dB, and +Inf when there is no target.
func (m Metrics) MinSCNRdB() float64 { return DB(least(m.SCNR)) }

// Metrics evaluates (12) and (14). The design need not meet the constraints of (15).
func (p *Problem) Metrics(d *Design) (Metrics, error) {
	e, _, err := p.evaluate(d)
	if err != nil {
		return Metrics{}, err
	}
	return Metrics{e.ratios[userSide], e.ratios[targetSide]}, nil
}

// Gradient returns the Euclidean gradient of Σₖ userWeights[k]·SINRₖ + Σₜ targetWeights[t]·SCNRₜ,
// by (46)–(54). With the derivatives of your own objective by each ratio as the weights, it is
// that objective's gradient. Polarizations that the scheme holds fixed get zero.
func (p *Problem) Gradient(d *Design, userWeights, targetWeights []float64) (*Design, error) {
	e, x, err := p.evaluate(d)
	if err != nil {
		return nil, err
	}
	if len(userWeights) != e.users || len(targetWeights) != e.targets {
		return nil, fmt.Errorf("there are %d user and %d target weights: there must be %d and %d",
			len(userWeights), len(targetWeights), e.users, e.targets)
	}
	return e.designGradient(x, perSide{userWeights, targetWeights})
}

// BestFilters returns the unit-norm F that maximizes every SCNR for the rest of d; d.F is ignored.
func (p *Problem) BestFilters(d *Design) (cmat.Matrix, error) {
	if p != nil && p.model != nil && d != nil {
		d = &Design{d.W, d.Ptx, d.Prx, d.Pu, p.model.newDesign().F}
		for i := range d.F.Data {
			d.F.Data[i] = 1
		}
	}
	e, x, err := p.evaluate(d)
	if err != nil {
		return cmat.Matrix{}, err
	}
	e.forwardFiltered(x, 0)
	return e.design(x).F, nil
}

// evaluate returns an evaluator that has just run forward at d.
func (p *Problem) evaluate(d *Design) (*evaluator, *iterate, error) {
	if p == nil || p.model == nil {
		return nil, nil, errNoProblem
	}
	x, err := p.model.iterate(d)
	if err != nil {
		return nil, nil, err
	}
	e := newEvaluator(p.model)
	e.forward(x, allBlocks)
	return e, x, e.checkFinite()
}

func (e *evaluator) checkFinite() error {
	all := slices.Concat(e.ratios[userSide], e.ratios[targetSide], e.downlink.noise, e.radar.noise)
	if slices.ContainsFunc(all, func(v float64) bool { return !finite(v) }) {
		return errors.New("the design is so large that its received powers overflow")
	}
	return nil
}

func (e *evaluator) designGradient(x *iterate, weights perSide) (*Design, error) {
	g := e.newTangent()
	e.euclidean(g, x, weights, e.free)
	d := e.fromKernels(&g.w, &g.f, &e.dPolarization, 1/math.Sqrt(e.power))
	if err := d.checkShape(d); err != nil {
		return nil, fmt.Errorf("the gradient is not finite, so neither are its weights: %w", err)
	}
	return d, nil
}
