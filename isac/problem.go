package isac

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/team"
)

// Problem is the optimization problem (15) for one channel, scheme and objective. If the channel has
// several subcarriers, it is a joint problem: see [Problem.Subcarriers]. It never changes, and is safe
// for concurrent use.
type Problem struct {
	scenario  Scenario
	channel   *Channel
	scheme    Scheme
	objective Objective
	seed      uint64
	variant   *Variant     // never nil once made
	space     *designSpace // for a joint problem, that of one subcarrier: all have the same shapes
	joint     *jointParts  // nil for a single channel
	sizes     *functionSizes
}

// Option changes a [Problem] as it is made.
type Option func(*Problem)

// WithScheme selects the scheme. The default is [PR].
func WithScheme(s Scheme) Option { return func(p *Problem) { p.scheme = s } }

// WithObjective selects the objective. The default is the solver's own.
func WithObjective(o Objective) Option { return func(p *Problem) { p.objective = o } }

// WithSeed sets the seed of the solvers' random initial point, and of the angles of [WOPTilted].
// The default is the seed of [Scenario.Draw], or else 0.
func WithSeed(seed uint64) Option { return func(p *Problem) { p.seed = seed } }

// WithRho replaces the scenario's ρ.
func WithRho(rho float64) Option { return func(p *Problem) { p.scenario.Rho = rho } }

// NewProblem makes the problem for a channel. The channel sets the numbers of antennas, users, targets,
// clutter sources and subcarriers. The scenario s gives the powers, the number of radar streams and ρ.
func NewProblem(s Scenario, c *Channel, options ...Option) (*Problem, error) {
	if c == nil {
		return nil, errNoChannel
	}
	s = c.describe(s)
	return (&Problem{scenario: s, channel: c, scheme: PR(), seed: c.seed, variant: &Variant{}}).With(options...)
}

// With returns a copy of p with the options applied.
func (p *Problem) With(options ...Option) (*Problem, error) {
	if p == nil || p.channel == nil {
		return nil, errNoProblem
	}
	q := *p
	for _, apply := range options {
		if apply != nil {
			apply(&q)
		}
	}
	if _, err := Kernel(); err != nil {
		return nil, err
	}
	if err := q.scenario.Validate(); err != nil {
		return nil, err
	}
	if err := q.objective.validate(q.scheme, q.channel, q.variant); err != nil {
		return nil, err
	}
	if err := q.variant.validate(q.scenario, q.scheme); err != nil {
		return nil, err
	}
	var err error
	if q.channel.Subcarriers() > 1 {
		err = q.layOutSubcarriers(p)
	} else {
		err = q.layOut(p, "")
	}
	if err != nil {
		return nil, err
	}
	return &q, nil
}

// layOut makes the design space of a single-channel problem. It reuses that of the earlier problem,
// which may be nil and differs in its options only, if they allow that. place precedes the errors
// about the channel.
func (p *Problem) layOut(earlier *Problem, place string) error {
	p.sizes = &functionSizes{sync.OnceValue(p.measureFunctions)}
	if earlier != nil && earlier.space != nil && p.scheme == earlier.scheme && p.variant == earlier.variant &&
		p.mayLeavePower() == earlier.mayLeavePower() && (p.seed == earlier.seed || !p.scheme.TiltedUsers) {
		p.space = earlier.space
		return nil
	}
	scheme, err := p.scheme.on(p.channel)
	if err != nil {
		return err
	}
	if err := cmp.Or(checkGains(p.scenario, p.channel), checkReach(scheme, p.channel, p.seed)); err != nil {
		return fmt.Errorf("%s%w", place, err)
	}
	p.space, err = p.newDesignSpace(scheme, p.scenario.PowerDBm)
	return err
}

// mayLeavePower reports whether the power constraint is ‖W‖² ≤ P instead of ‖W‖² = P.
func (p *Problem) mayLeavePower() bool {
	return p.objective.Kind == KindPower || p.variant.mayLeavePower()
}

// on returns the problem with the settings of p on another channel, which is taken as exact.
func (p *Problem) on(c *Channel, scheme Scheme, v Variant) (*Problem, error) {
	v.Robust = NMSE{}
	return NewProblem(p.scenario, c, WithScheme(scheme), WithObjective(p.objective), WithSeed(p.seed), WithVariant(v))
}

var errNoProblem = errors.New("the problem is empty: make it with NewProblem")

// checkGains requires that P‖channel‖²/σ² of each user and echo is within the range of double precision.
func checkGains(s Scenario, c *Channel) error {
	const limit = 200 // dB
	check := func(name string, energy, noiseDBm float64, served bool) error {
		gain := float64(energy * num.FromDB(s.PowerDBm-noiseDBm))
		switch {
		case served && energy == 0:
			return fmt.Errorf("the channel of %s is zero: it cannot be served", name)
		case !(gain <= num.FromDB(limit)) || served && gain < num.FromDB(-limit):
			return fmt.Errorf("%s: power × channel gain / noise is %.3g, beyond ±%d dB: check the units of the channel and the powers", name, gain, limit)
		}
		return nil
	}
	for k, h := range c.h {
		if err := check(fmt.Sprintf("user %d", k+1), num.Energy(h.Data), s.UserNoiseDBm, true); err != nil {
			return err
		}
	}
	for q := range c.echoes {
		if err := check(c.objectName(q), c.echoEnergy(q), s.RadarNoiseDBm, q < c.targets); err != nil {
			return err
		}
	}
	return nil
}

// checkReach refuses a user, or a target given by its path, whose channel is zero at the fixed polarizations.
func checkReach(scheme Scheme, c *Channel, seed uint64) error {
	if scheme.Array != FixedPolarized {
		return nil
	}
	const rounding, message = 1e-24, "the channel of %s is zero at the fixed polarization of the scheme %s: it cannot be served"
	p, users := Polarized(scheme.Angle), scheme.userPolarizations(c.Users(), seed)
	for k, h := range c.h {
		seen := 0.0
		for m := 0; m < h.Cols; m += 2 {
			branch := func(i int) complex128 {
				return num.Scaled(num.Scaled(h.At(i, m), p[0])+num.Scaled(h.At(i, m+1), p[1]), users[k][i])
			}
			seen += num.Abs2(branch(0) + branch(1))
		}
		if seen <= rounding*num.Energy(h.Data) {
			return fmt.Errorf(message, fmt.Sprint("user ", k+1), scheme.Name)
		}
	}
	for t, e := range c.echoes[:c.targets] {
		if c.scene != nil && e.Through(p).Energy() <= rounding*e.Energy() {
			return fmt.Errorf(message, c.objectName(t), scheme.Name)
		}
	}
	return nil
}

// Scenario returns the settings, with the channel's sizes.
func (p *Problem) Scenario() Scenario { return p.scenario }

// Channel returns the channel.
func (p *Problem) Channel() *Channel { return p.channel }

// Scheme returns the scheme.
func (p *Problem) Scheme() Scheme { return p.scheme }

// Objective returns the objective. It is the zero value if the solver chooses.
func (p *Problem) Objective() Objective { return p.objective }

// Seed returns the seed of the solvers' random initial point.
func (p *Problem) Seed() uint64 { return p.seed }

// RFChains returns the numbers of transmit and receive RF chains that the scheme needs.
func (p *Problem) RFChains() (tx, rx int) {
	txElements, rxElements := p.Elements()
	return len(txElements), len(rxElements)
}

// Elements returns the antenna, counted from 0, of each transmit and each receive chain.
func (p *Problem) Elements() (tx, rx []int) {
	if p == nil || p.space == nil {
		return nil, nil
	}
	return p.space.tx.Elements(), p.space.rx.Elements()
}

// ChannelGainDB returns P‖channel‖²/σ² in dB: the SNR that one user or target would have with the whole
// array and all the power. It is the mean over the users or over the echoes, whichever is larger, and
// about 28 dB at the paper's defaults. Above 36 dB the nulls must be so deep that [ALM] takes longer.
func (p *Problem) ChannelGainDB() float64 {
	var gain float64
	for _, part := range p.subcarriers() {
		if part != nil && part.space != nil {
			gain += float64(part.space.links.Gain() / float64(p.Subcarriers()))
		}
	}
	return DB(gain)
}

// newAssessors returns an assessor for each subcarrier.
func (p *Problem) newAssessors(t *team.Team) *assess.Joint {
	parts := make([]*assess.Assessor, p.Subcarriers())
	t.Each(func(s int) { parts[s] = p.Subcarrier(s).newAssessor() })
	return assess.NewJoint(parts, t)
}

// newAssessor returns an assessor of a single-channel problem.
func (p *Problem) newAssessor() *assess.Assessor {
	v, space := p.variant, p.space
	changes := assess.Changes{LinkWeights: evaluate.PerLink{v.UserWeights, v.TargetWeights}, Terms: len(v.Terms)}
	if own := p.newOwnFunctions(); own.Len() > 0 {
		changes.Own = own
	}
	if v.AntennaPowerDBm != nil {
		changes.Limit = assess.NewAntennaLimit(Watts(*v.AntennaPowerDBm)/space.power, space.tx, space.shape)
	}
	return assess.New(space.links, p.goal(), space.free, changes)
}

// preferring returns p with the objective o, unless it has one.
func (p *Problem) preferring(o Objective) (*Problem, error) {
	if p != nil && p.objective.Kind != "" {
		return p.With()
	}
	return p.With(WithObjective(o))
}
