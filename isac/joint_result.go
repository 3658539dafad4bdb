package isac

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// NewJointResult is [Problem.NewResult] for any number of subcarriers. It takes one design for each
// subcarrier, all with equal polarizations. A joint problem without an objective gets [Decibel].
func (p *Problem) NewJointResult(s Solver, designs []*Design) (*Result, error) {
	return p.newResult(team.New(p.Subcarriers(), 1), s, designs)
}

// Designs returns the complete design of each subcarrier. For a single channel that is r.Design.
func (r *Result) Designs() (designs []*Design) {
	for _, part := range r.subcarriers() {
		designs = append(designs, part.Design)
	}
	return designs
}

func (r *Result) subcarriers() []*Result {
	switch {
	case r == nil:
		return nil
	case len(r.Subcarriers) > 0:
		return r.Subcarriers
	}
	return []*Result{r}
}

// newJointResult is NewJointResult for more than one subcarrier.
func (p *Problem) newJointResult(t *team.Team, s Solver, designs []*Design) (*Result, error) {
	if err := p.checkDesigns(designs); err != nil {
		return nil, err
	}
	p, err := p.preferring(Decibel())
	if err != nil {
		return nil, err
	}
	parts, err := p.heldResults(t, s, designs)
	if err != nil {
		return nil, err
	}
	if !p.sharesVariables() {
		return p.joinResults(s, parts, joinCertificates(parts)), nil
	}
	e, err := p.evaluateAll(t, designs)
	if err != nil {
		return nil, err
	}
	c, err := e.certify()
	if err != nil {
		return nil, err
	}
	return p.joinResults(s, parts, c), nil
}

// heldResults returns the result of each subcarrier's design, with the shared polarizations held.
func (p *Problem) heldResults(t *team.Team, s Solver, designs []*Design) ([]*Result, error) {
	parts := make([]*Result, len(designs))
	return parts, t.Try(func(i int) error {
		held, err := p.joint.parts[i].holdingPolarizations(designs[0])
		if err == nil {
			parts[i], err = held.NewResult(s, designs[i])
		}
		return p.onSubcarrier(i, err)
	})
}

// joinResults returns the result of a joint problem, given the results of its subcarriers.
func (p *Problem) joinResults(s Solver, parts []*Result, c Certificate) *Result {
	r := &Result{Problem: p, Solver: s, Design: parts[0].Design.onlyPolarizations(point.Polarizations), Subcarriers: parts,
		Status: c.status(), Certificate: c, Constraints: slices.Clone(parts[0].Constraints)}
	r.Terms = slices.Clone(parts[0].Terms)
	clear(r.Terms)
	metrics := make([]Metrics, len(parts))
	for i, part := range parts {
		metrics[i] = part.Metrics
		r.Value += float64(part.Value / float64(len(parts)))
		for j, term := range part.Terms {
			r.Terms[j] += float64(term / float64(len(parts)))
		}
		for j, value := range part.Constraints {
			r.Constraints[j] = max(r.Constraints[j], value)
		}
		r.StarvedUsers, r.StarvedTargets = union(r.StarvedUsers, part.StarvedUsers), union(r.StarvedTargets, part.StarvedTargets)
	}
	r.Metrics = meanMetrics(metrics)
	r.noteDesignChannels([]*Channel{p.channel}, false)
	return r
}

// joinCertificates returns the certificate of subcarriers that share no free variable.
func joinCertificates(parts []*Result) Certificate {
	c, n := Certificate{Objective: parts[0].Certificate.Objective}, float64(len(parts))
	for _, part := range parts {
		own := part.Certificate
		c.Infeasibility = max(c.Infeasibility, own.Infeasibility)
		c.Stationarity += float64(own.Stationarity * own.Stationarity / n)
		c.Slackness += float64(own.Slackness / n)
		c.UserMultipliers, c.TargetMultipliers = append(c.UserMultipliers, own.UserMultipliers...), append(c.TargetMultipliers, own.TargetMultipliers...)
		c.ConstraintMultipliers = append(c.ConstraintMultipliers, own.ConstraintMultipliers...)
	}
	c.Stationarity = math.Sqrt(c.Stationarity)
	c.Residual = max(c.Infeasibility, c.Stationarity, c.Slackness)
	return c
}

func union(a, b []int) []int {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// meanMetrics averages each ratio, and each side's minimum, over the subcarriers in dB.
func meanMetrics(parts []Metrics) Metrics {
	if len(parts) == 1 {
		return parts[0]
	}
	meanDB := func(of func(Metrics) float64) (sum float64) {
		for _, m := range parts {
			sum += of(m)
		}
		return sum / float64(len(parts))
	}
	mean := Metrics{minimaDB: &[2]float64{meanDB(Metrics.MinSINRdB), meanDB(Metrics.MinSCNRdB)}}
	for k := range parts[0].SINR {
		mean.SINR = append(mean.SINR, num.FromDB(meanDB(func(m Metrics) float64 { return DB(m.SINR[k]) })))
	}
	for t := range parts[0].SCNR {
		mean.SCNR = append(mean.SCNR, num.FromDB(meanDB(func(m Metrics) float64 { return DB(m.SCNR[t]) })))
	}
	return mean
}

// holdingPolarizations returns the single-channel problem p with its free polarizations held at
// those of d. It shares the channel's layout with p.
func (p *Problem) holdingPolarizations(d *Design) (*Problem, error) {
	if !p.sharesVariables() {
		return p, nil
	}
	v, err := p.variantHolding(d)
	if err != nil {
		return nil, err
	}
	q, space := *p, *p.space
	space.held = *space.held.Clone()
	q.variant, q.space = v, &space
	return &q, space.hold(v, p.scheme)
}

// variantHolding returns the variant of p, with all that p may change of the polarizations held at
// those of d.
func (p *Problem) variantHolding(d *Design) (*Variant, error) {
	v, free := p.variant.clone(), d.onlyPolarizations(p.space.free)
	for group, all := range free.polarizations() {
		for i := range all {
			if norm := free.norm(group, i); norm < 1-1e-9 || norm > 1+1e-9 { // the certificate reports it
				if err := free.normalizePolarization(group, i); err != nil {
					return nil, err
				}
			}
		}
	}
	if (Variant{Hold: free}).heldBlocks() != 0 {
		v.Hold = free.Plus(cmp.Or(v.Hold, &Design{}))
	}
	return v, nil
}

// ScorePolarizationsOn holds the polarizations of r, and solves for W and F on each subcarrier of
// another channel. Use it to design on a few subcarriers and score on all, or to keep the
// polarizations while the channel fades. Both r and c may have any number of subcarriers.
//
// The scheme, the objective and the variant stay, except that c is taken as exact, so
// [Variant.Robust] is dropped. The solver is [ALM], with the settings of r if that is its solver.
// [Result.SeenSubcarriers] lists the subcarriers of c that r was designed on: their scores say nothing
// about new channels.
func (r *Result) ScorePolarizationsOn(ctx context.Context, c *Channel) (*Result, error) {
	if err := r.checkFilled(); err != nil {
		return nil, err
	}
	from := r.Problem
	if c == nil {
		return nil, errNoChannel
	}
	if own := from.channel; c.tx != own.tx || c.Users() != own.Users() || c.rx != own.rx && c.targets > 0 {
		return nil, fmt.Errorf("the polarizations do not fit this channel: they are for %s, and it has %s", own.sizes(), c.sizes())
	}
	if err := from.checkDesigns(r.Designs()); err != nil {
		return nil, err
	}
	v, err := from.variantHolding(r.Designs()[0])
	if err != nil {
		return nil, err
	}
	if v.Hold != nil && c.rx != from.channel.rx { // neither channel has targets
		v.Hold.Prx, v.Hold.PrxImag = nil, nil
	}
	scheme := from.scheme
	scheme.Alternate = false // W is the only block left
	p, err := from.on(c, scheme, *v)
	if err != nil {
		return nil, err
	}
	solver, _ := r.Solver.(ALM)
	solver.From, solver.Observer = nil, nil
	scored, err := solver.Solve(ctx, p)
	if err != nil {
		return nil, err
	}
	for _, seen := range r.designChannels() {
		scored.SeenSubcarriers = union(scored.SeenSubcarriers, commonSubcarriers(c, seen))
	}
	scored.noteDesignChannels(r.designChannels(), true)
	return scored, nil
}

// designChannels returns the channels that the polarizations of r were fitted to.
func (r *Result) designChannels() []*Channel {
	if r.unseen {
		return r.designedOn
	}
	return append(slices.Clip(r.designedOn), r.Problem.channel)
}

func (r *Result) noteDesignChannels(channels []*Channel, unseen bool) {
	r.designedOn, r.unseen = channels, unseen
	for _, part := range r.Subcarriers {
		part.noteDesignChannels(channels, unseen)
	}
}

// commonSubcarriers lists the subcarriers of c that another channel has too. It compares the users'
// channels, because the echo channels are usually the same on all subcarriers.
func commonSubcarriers(c, other *Channel) (common []int) {
	sameMatrix := func(a, b cmat.Matrix) bool { // but for rounding: a frequency can be computed in two ways
		return cmat.Sub(a, b).SquaredNorm() <= 1e-12*b.SquaredNorm()
	}
	for s := range c.Subcarriers() {
		for i := range other.Subcarriers() {
			if a, b := c.Subcarrier(s), other.Subcarrier(i); slices.EqualFunc(a.h, b.h, sameMatrix) && (len(a.h) > 0 || a.hasEchoesOf(b)) {
				common = append(common, s)
				break
			}
		}
	}
	return common
}
