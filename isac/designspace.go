package isac

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// A designSpace is the set of designs that a scheme can take on a channel. It converts between a
// [Design] and the point that the evaluator takes.
type designSpace struct {
	links  *evaluate.Links
	shape  point.Shape
	tx, rx evaluate.Layout
	power  float64      // what a point's unit power stands for, in watts
	free   point.Blocks // what the scheme optimizes
	held   Design       // the rest
}

func newDesignSpace(s Scenario, c *Channel, scheme Scheme, seed uint64) (*designSpace, error) {
	space := &designSpace{power: Watts(s.PowerDBm), free: point.All}
	ports := evaluate.Ports{Fixed: Polarized(scheme.Angle), TxAntennas: s.TxAntennas, RxAntennas: s.RxAntennas, Streams: s.Users + s.RadarStreams}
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
	space.held = Design{Ptx: slices.Repeat(chains, ports.TxAntennas), Prx: slices.Repeat(chains, ports.RxAntennas), Pu: scheme.userPolarizations(s.Users, seed)}

	channel := evaluate.Channel{Users: c.h, Targets: s.Targets, Separable: c.scene != nil,
		UserGain: math.Sqrt(num.FromDB(s.PowerDBm - s.UserNoiseDBm)), EchoGain: math.Sqrt(num.FromDB(s.PowerDBm - s.RadarNoiseDBm))}
	rank := 1
	if s.Targets > 0 {
		for _, e := range c.echoes {
			if scheme.Array == FixedPolarized && c.scene != nil {
				e = e.Through(ports.Fixed)
			}
			channel.Echoes, rank = append(channel.Echoes, e), max(rank, e.Rank())
		}
	}
	if err := s.checkMemory(rank, len(chains)); err != nil {
		return nil, err
	}
	space.links = evaluate.NewLinks(channel, ports)
	space.shape = space.links.Shape()
	space.tx, space.rx = space.links.Layouts()
	return space, nil
}

// newDesign returns zeros in the space's shapes.
func (s *designSpace) newDesign() *Design {
	tx, rx := s.tx.Chains(), s.rx.Chains()
	return &Design{W: cmat.New(tx, s.shape.Streams), F: cmat.New(rx, s.shape.Targets),
		Ptx: make([]Polarization, tx), Prx: make([]Polarization, rx), Pu: make([]Polarization, len(s.held.Pu))}
}

// newPoint returns a point without beams or filters, with the users at their held polarizations.
func (s *designSpace) newPoint() *point.Point {
	x := s.shape.NewPoint()
	for k, p := range s.held.Pu {
		x.Polarization[point.UserGroup].Set(k, p.weights())
	}
	return x
}

// unpack returns beams, filters and the free polarizations in the shapes of a Design.
func (s *designSpace) unpack(w, f *kernel.Mat, polarizations *[3]point.Weights, beamScale float64) *Design {
	d := s.newDesign()
	for i := range d.W.Data {
		d.W.Data[i] = num.Scaled(w.At(i%d.W.Cols, s.tx.Column(i/d.W.Cols)), beamScale)
	}
	for i := range d.F.Data {
		d.F.Data[i] = cmplx.Conj(f.At(i%d.F.Cols, s.rx.Column(i/d.F.Cols)))
	}
	for group, all := range d.polarizations() {
		if s.free.HasGroup(group) {
			for i := range all {
				p := polarizations[group].At(i)
				all[i] = Polarization{real(p[0]), real(p[1])}
			}
		}
	}
	return d
}

func (s *designSpace) design(x *point.Point) *Design {
	d := s.unpack(&x.W, &x.F, &x.Polarization, math.Sqrt(s.power))
	for group, all := range d.polarizations() {
		if !s.free.HasGroup(group) {
			copy(all, s.held.polarizations()[group])
		}
	}
	return d
}

// point checks d and converts it. It need not be feasible, but must keep what the scheme fixes.
func (s *designSpace) point(d *Design) (*point.Point, error) {
	if d == nil {
		return nil, errors.New("the design is nil")
	}
	if err := d.checkShape(s.newDesign()); err != nil {
		return nil, err
	}
	x := s.newPoint()
	for i, z := range d.W.Data {
		x.W.Set(i%d.W.Cols, s.tx.Column(i/d.W.Cols), num.Scaled(z, 1/math.Sqrt(s.power)))
	}
	for i, z := range d.F.Data {
		x.F.Set(i%d.F.Cols, s.rx.Column(i/d.F.Cols), cmplx.Conj(z))
	}
	for t := range x.F.Rows {
		if kernel.Dot(x.F.Row(t), x.F.Row(t)) < 1e-200 {
			return nil, fmt.Errorf("F: column %d is zero, so target %d has no SCNR", t+1, t+1)
		}
	}
	for group, all := range d.polarizations() {
		for i, p := range all {
			if s.free.HasGroup(group) {
				x.Polarization[group].Set(i, p.weights())
			} else if held := s.held.polarizations()[group][i]; math.Hypot(p[0]-held[0], p[1]-held[1]) > 1e-6 {
				return nil, fmt.Errorf("%s: row %d is %v: this scheme holds it at %v", groupNames[group], i+1, p, held)
			}
		}
	}
	return x, nil
}

// retracted is point followed by the retraction (37).
func (s *designSpace) retracted(d *Design) (*point.Point, error) {
	x, err := s.point(d)
	if err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	if !point.Normalize(x.Sphere) {
		return nil, errors.New("start: W is zero or too large to normalize")
	}
	for group, all := range d.polarizations() {
		if s.free.HasGroup(group) {
			for i, p := range all {
				if p, err = p.unit(group, i); err != nil {
					return nil, fmt.Errorf("start: %w", err)
				}
				x.Polarization[group].Set(i, p.weights())
			}
		}
	}
	return x, nil
}
