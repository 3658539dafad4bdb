package evaluate

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// The two sides of the system, as indices.
const (
	UserSide = iota
	TargetSide
)

// PerLink holds one number for each user, and one for each target.
type PerLink [2][]float64

// Zeros returns zeros in the shape of p.
func (p PerLink) Zeros() PerLink {
	return PerLink{make([]float64, len(p[UserSide])), make([]float64, len(p[TargetSide]))}
}

// Evaluator computes ratios and gradients at one point at a time. It is not safe for concurrent use.
type Evaluator struct {
	Ratios         PerLink          // SINR and SCNR at the last forward point
	ByPolarization [3]point.Weights // of the last gradient
	Evaluations    int              // forward points so far

	Gain  float64 // [Links.Gain], or in a joint problem its mean over the subcarriers
	Power float64 // ‖W‖² at the last forward point, if the links are robust or power may stay unused

	links    *Links
	noise    float64 // see SetNoise
	downlink downlink
	radar    radar
	echoes   echoPowers
}

// New returns an evaluator for the links.
func New(l *Links) *Evaluator {
	e := &Evaluator{links: l, Gain: l.gain, downlink: newDownlink(l), echoes: newEchoPowers(l.targets), ByPolarization: l.shape.NewWeights()}
	if l.dense != nil {
		e.radar = newDenseRadar(l, &e.echoes)
	} else {
		e.radar = newFactoredRadar(l, &e.echoes)
	}
	e.Ratios = PerLink{e.downlink.sinr, e.echoes.scnr}
	e.SetNoise(1)
	return e
}

// SetNoise multiplies the noise of the channel by a factor. The next forward point
// must count all blocks as changed.
func (e *Evaluator) SetNoise(factor float64) {
	e.noise, e.downlink.floor, e.echoes.floor = factor, factor, factor
}

// DeepNulls reports whether the noise is so low that the nulls make the problem ill-conditioned.
func (e *Evaluator) DeepNulls() bool { return e.Gain > stiffGain*e.noise }

// Stiffness returns the factor by which deep nulls increase the gradient norm at a given distance from
// the optimum.
func (e *Evaluator) Stiffness() float64 {
	if !e.DeepNulls() {
		return 1
	}
	return math.Sqrt(e.Gain / e.noise / MildGain)
}

// Forward computes the ratios at x, which differs from the last point in the changed blocks only.
func (e *Evaluator) Forward(x *point.Point, changed point.Blocks) {
	e.transmit(x, changed)
	e.receive(x, changed)
}

// ForwardFiltered is Forward after giving x its best filters.
func (e *Evaluator) ForwardFiltered(x *point.Point, changed point.Blocks) {
	e.transmit(x, changed)
	if e.links.targets > 0 {
		e.radar.bestFilters(x)
	}
	e.receive(x, changed|point.Filters)
}

func (e *Evaluator) transmit(x *point.Point, changed point.Blocks) {
	e.Evaluations++
	if changed.Has(point.Beams) {
		e.measurePower(x)
	}
	if e.links.users > 0 && changed.Has(point.Beams|point.Tx|point.Users) {
		e.downlink.forward(x, changed)
	}
	if e.links.targets > 0 && changed.Has(point.Beams|point.Tx) {
		e.radar.illuminate(x)
	}
}

// measurePower computes the transmit power, and the noise that a robust design adds for it.
func (e *Evaluator) measurePower(x *point.Point) {
	if e.links.robust || e.links.shape.Spare {
		e.Power = kernel.Dot(x.W.Flat(), x.W.Flat())
		e.downlink.power, e.echoes.floor = e.Power, e.noise+float64(e.links.echoError*e.Power)
	}
}

func (e *Evaluator) receive(x *point.Point, changed point.Blocks) {
	if e.links.targets == 0 {
		return
	}
	if changed.Has(point.Rx | point.Filters) {
		e.radar.listen(x)
	}
	e.radar.measure(x)
}

// Backward computes the Euclidean gradient of Σ weights·ratios at x, the last forward point, with
// respect to the wanted blocks. It stores it in the beams and filters of g, and in ByPolarization.
func (e *Evaluator) Backward(g *point.Tangent, x *point.Point, weights PerLink, wanted point.Blocks) {
	for group := range e.ByPolarization {
		clear(e.ByPolarization[group].Flat())
	}
	clear(g.Sphere[len(g.W.Flat()):])
	if e.links.targets > 0 {
		e.echoes.backward(e.radar, g, &e.ByPolarization, x, weights[TargetSide], wanted)
	} else {
		clear(g.W.Flat())
	}
	if e.links.users > 0 && wanted.Has(point.Beams|point.Tx|point.Users) {
		e.downlink.backward(&g.W, &e.ByPolarization, x, weights[UserSide], wanted)
	}
	if e.links.robust && wanted.Has(point.Beams) {
		e.addErrorGradient(&g.W, x)
	}
}

// addErrorGradient adds the gradient through the noise that grows with ‖W‖². It follows the backward
// passes, whose factors are twice the derivatives with respect to each denominator.
func (e *Evaluator) addErrorGradient(dw *kernel.Mat, x *point.Point) {
	var slope float64
	for k, variance := range e.links.userErrors {
		slope += float64(e.downlink.factor[k] * variance)
	}
	for t, factor := range e.echoes.factor {
		slope += float64(factor * e.echoes.filterNorm2[t] * e.links.echoError)
	}
	kernel.Combine(dw.Flat(), 1, dw.Flat(), slope, x.W.Flat(), dw.Flat())
}

// Overflowed reports whether a power received at the last forward point is not finite.
func (e *Evaluator) Overflowed() bool {
	all := slices.Concat(e.Ratios[UserSide], e.Ratios[TargetSide], e.downlink.noise, e.echoes.noise)
	return slices.ContainsFunc(all, func(v float64) bool { return !num.Finite(v) })
}
