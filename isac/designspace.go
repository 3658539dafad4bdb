package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// A designSpace is the set of designs that a scheme can take on a channel. It converts between a
// [Design] and the point that the evaluator takes.
type designSpace struct {
	links  *evaluate.Links
	shape  point.Shape
	tx, rx evaluate.Layout
	power  float64      // the transmit power of a point with ‖W‖ = 1, in watts
	free   point.Blocks // what a solver may change
	wired  point.Blocks // the polarizations that the scheme fixes, which a point does not hold
	held   Design       // the values of the blocks that are not free
	memory memoryNeed
}

// newDesignSpace takes the scheme as it runs on the channel, and the transmit power of a point with ‖W‖ = 1.
func (p *Problem) newDesignSpace(scheme Scheme, powerDBm float64) (*designSpace, error) {
	s, c, v, seed := p.scenario, p.channel, p.variant, p.seed
	s.PowerDBm = powerDBm
	space := &designSpace{power: Watts(s.PowerDBm), free: point.All}
	ports := evaluate.Ports{Fixed: Polarized(scheme.Angle), TxAntennas: s.TxAntennas, RxAntennas: s.RxAntennas, Streams: s.Users + s.RadarStreams,
		Complex: scheme.Elliptical, Spare: p.mayLeavePower()}
	if scheme.HalfArray {
		ports.TxAntennas, ports.RxAntennas = s.TxAntennas/2, max(s.RxAntennas/2, 1)
	}
	chains := []Polarization{{1, 0}}
	switch scheme.Array {
	case DualPolarized:
		ports.Wiring, space.free, chains = evaluate.Separate, point.Beams|point.Filters|point.Users, []Polarization{{1, 0}, {0, 1}}
	case FixedPolarized:
		ports.Wiring, space.free, chains = evaluate.Fixed, point.Beams|point.Filters, []Polarization{ports.Fixed}
	}
	if c.singlePortArray && scheme.Array == Reconfigurable { // only the users can choose a polarization
		ports.Wiring, space.free, chains = evaluate.Fixed, point.Beams|point.Filters|point.Users, []Polarization{{1, 0}}
		ports.Fixed = chains[0]
	}
	space.held = Design{Ptx: slices.Repeat(chains, ports.TxAntennas), Prx: slices.Repeat(chains, ports.RxAntennas), Pu: scheme.userPolarizations(s.Users, seed)}
	space.wired = point.All &^ space.free
	if limit := v.AntennaPowerDBm; limit != nil && *limit+DB(float64(ports.TxAntennas)) <= s.PowerDBm+1e-4 {
		// The antennas' limits already imply the limit P, so the solvers may use another total. It lies above
		// the sum of the limits, where the multipliers would not be unique, but at most 20 dB above it.
		sum := *limit + DB(float64(ports.TxAntennas))
		s.PowerDBm = max(sum+0.03, min(s.PowerDBm, sum+20))
		space.power = Watts(s.PowerDBm)
	}

	channel := evaluate.Channel{Users: c.h, Targets: s.Targets, Separable: c.scene != nil,
		UserGain: math.Sqrt(num.FromDB(s.PowerDBm - s.UserNoiseDBm)), EchoGain: math.Sqrt(num.FromDB(s.PowerDBm - s.RadarNoiseDBm))}
	userErrors, echoError := p.errorVariances()
	for _, variance := range userErrors {
		channel.UserErrors = append(channel.UserErrors, variance*channel.UserGain*channel.UserGain)
	}
	channel.EchoError = echoError * channel.EchoGain * channel.EchoGain
	rank := 1
	if s.Targets > 0 {
		if c.dense {
			channel.Dense = c.g
		}
		for _, e := range c.echoes {
			if scheme.Array == FixedPolarized && c.scene != nil {
				e = e.Through(ports.Fixed)
			}
			channel.Echoes, rank = append(channel.Echoes, e), max(rank, e.Rank())
		}
	}
	if err := s.checkMemory(rank, len(chains), channel.Dense != nil); err != nil {
		return nil, err
	}
	space.memory = s.memoryNeed(rank, len(chains), channel.Dense != nil)
	space.links = evaluate.NewLinks(channel, ports)
	space.shape = space.links.Shape()
	space.tx, space.rx = space.links.Layouts()
	if err := space.hold(v, scheme); err != nil {
		return nil, fmt.Errorf("hold: %w", err)
	}
	return space, nil
}

// hold takes the blocks that a variant holds out of the free ones.
func (s *designSpace) hold(v *Variant, scheme Scheme) error {
	blocks := v.heldBlocks()
	if blocks == 0 {
		return nil
	}
	if s.shape.Complex {
		s.held.makeComplex()
	}
	for group, given := range v.Hold.polarizations() {
		rows := len(s.held.polarizations()[group])
		if len(given) == 0 {
			continue
		}
		if s.wired.HasGroup(group) {
			return fmt.Errorf("the scheme %s already fixes %s on this channel", scheme.Name, groupNames[group])
		}
		if err := v.Hold.checkRows(group, rows); err != nil && v.Hold.checkRows(group, 1) != nil {
			return err
		}
		if err := s.checkReal(v.Hold, group); err != nil {
			return err
		}
		for i := range rows {
			if from := i % len(given); !(math.Abs(v.Hold.norm(group, from)-1) <= 1e-6) {
				return fmt.Errorf("%s: it must have unit norm", v.Hold.row(group, from))
			}
			s.held.setWeights(group, i, v.Hold.weights(group, i%len(given)))
		}
	}
	if s.free &^= blocks; !blocks.Has(point.Filters) {
		return nil
	}
	if s.shape.Targets == 0 {
		return errors.New("there are no targets, so there are no filters")
	}
	s.held.F = v.Hold.F
	if err := checkMatrix("F", s.held.F, s.rx.Chains(), s.shape.Targets); err != nil {
		return err
	}
	return checkFilters(s.held.F)
}

func (s *designSpace) checkReal(d *Design, group int) error {
	if !s.shape.Complex && anyNonzero(d.imaginary()[group]) {
		return catalog.Errorf("%s is complex, and the scheme's polarizations are linear: %s", groupNames[group],
			catalog.Spelled{Go: "make it elliptical", Command: "add --polarization elliptical"})
	}
	return nil
}

func checkFilters(f cmat.Matrix) error {
	for t := range f.Cols {
		if num.Energy(f.Col(t).Data) < 1e-200 && len(f.Data) > 0 {
			return fmt.Errorf("F: column %d is zero, so target %d has no SCNR", t+1, t+1)
		}
	}
	return nil
}

// newDesign returns zeros in the space's shapes.
func (s *designSpace) newDesign() *Design {
	tx, rx := s.tx.Chains(), s.rx.Chains()
	d := &Design{W: cmat.New(tx, s.shape.Streams), F: cmat.New(rx, s.shape.Targets),
		Ptx: make([]Polarization, tx), Prx: make([]Polarization, rx), Pu: make([]Polarization, len(s.held.Pu))}
	if s.shape.Complex {
		d.makeComplex()
	}
	return d
}
