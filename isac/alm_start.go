package isac

import (
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// starter returns start number index, counted from 0.
func (s ALM) starter(ctx context.Context, index int) starter {
	return func(r *solverRun) (point.Joint, optimizer, error) {
		switch {
		case index > 0 || s.From == nil:
			return s.continuedStart(ctx, r, index)
		case r.problem.parts == nil:
			x, err := r.revived(s.From)
			return point.Joint{x}, s.method(), err
		}
		from, err := r.problem.Subcarrier(0).polarizationsOf(s.From)
		if err != nil {
			return nil, nil, err
		}
		x, method, err := s.startAt(ctx, r, from)
		return x, s.method().continuing(method), err
	}
}

// polarizationsOf returns a point with the polarizations of d, whose W and F may be empty.
func (p *Problem) polarizationsOf(d *Design) (*point.Point, error) {
	random := p.space.design(p.randomStart())
	d = d.onlyPolarizations(point.Polarizations)
	d.W, d.F = random.W, random.F
	return p.space.retracted(d)
}

// revived returns d on the manifold. A user whose SINR is 60 dB below that of the usual start gets a
// little of that start's beam, because a beam near zero has almost no gradient and would stay zero.
func (r *solverRun) revived(d *Design) (*point.Point, error) {
	a := r.assessor
	x, err := r.problem.space.retracted(d)
	if kind := r.problem.objective.Kind; err != nil || a.Goal.SideWeights[evaluate.UserSide] == 0 && kind != KindFloor && kind != KindPower {
		return x, err
	}
	steered := x.Clone()
	a.Evaluator.Steer(steered)
	a.ForwardFiltered(steered, point.All)
	usual := slices.Clone(a.WeightedRatios[evaluate.UserSide])
	a.Forward(x, point.All)
	for k, sinr := range a.WeightedRatios[evaluate.UserSide] {
		if beam := x.W.Row(k); sinr < 1e-6*usual[k] {
			kernel.Combine(beam, 1, beam, 0.3, steered.W.Row(k), beam)
			point.Normalize(x.Sphere)
		}
	}
	return x, nil
}

// continuedStart is coldStart with continuation in the noise. At a high SNR the nulls are deep, a design
// moves along narrow, curved valleys, and its polarizations would stay near their random start. So they
// are first optimized at about the paper's SNR, and the noise is then lowered by at most 10 dB at a time.
func (s ALM) continuedStart(ctx context.Context, r *solverRun, index int) (point.Joint, optimizer, error) {
	const mostDB = 10
	if !r.assessor.Evaluator.DeepNulls() || r.problem.scheme.Alternate {
		x, method, err := s.coldStart(ctx, r, index)
		return x, s.method().continuing(method), err
	}
	defer r.all.SetNoise(1)
	excess := DB(r.assessor.Evaluator.Gain / evaluate.MildGain)
	stages, rough := math.Ceil(excess/mostDB), s.rough()
	var x point.Joint
	var method *alm.Method
	for left := stages; left > 0; left-- {
		goal, noiseDB := r.assessor.Goal, excess*left/stages
		goal.FloorDB -= noiseDB // a design that met the minimum still does
		goal.SCNRFloorDB -= noiseDB
		r.all.SetNoise(num.FromDB(noiseDB))
		stage := r.towards(goal)
		var err error
		if x == nil {
			if x, method, err = rough.coldStart(ctx, stage, index); err != nil {
				return nil, nil, err
			}
		}
		method = continuedMethod(stage, method)
		if err = stage.improve(ctx, rough.method().continuing(method), x); err != nil {
			return nil, nil, err
		}
	}
	return x, s.method().continuing(continuedMethod(r, method)), nil
}

// rough returns the settings for a solve that only prepares another.
func (s ALM) rough() ALM {
	s.Rounds, s.Tolerance = min(s.Rounds, 20), max(s.Tolerance, 1e-3)
	return s
}

// continuedMethod returns a method for the goal of r, with the multipliers of another, which may be nil.
func continuedMethod(r *solverRun, from *alm.Method) *alm.Method {
	method := alm.New(r.all, initialMu)
	if from != nil {
		method.Continue(from)
	}
	return method
}

// coldStart returns a start, and the method that holds its multipliers, or nil.
//
// A joint problem starts from the polarizations that are optimal for one subcarrier alone: the middle
// one for start 0, and its neighbours for the next starts. The joint design only improves on them.
func (s ALM) coldStart(ctx context.Context, r *solverRun, index int) (point.Joint, *alm.Method, error) {
	n := r.problem.Subcarriers()
	if n == 1 {
		x, err := s.screenedStart(ctx, r, index)
		return x, nil, err
	}
	pilot := (n/2 + index) % n
	alone := r.with(r.problem.Subcarrier(pilot), r.all.Parts[pilot].Alone())
	x, err := s.screenedStart(ctx, alone, index)
	if err == nil {
		err = alone.improve(ctx, s.rough().method(), x)
	}
	if err != nil {
		return nil, nil, err
	}
	return s.startAt(ctx, r, x[0])
}

// startAt returns a start for a joint problem that has the polarizations of a point. It fits the beams
// to them first, since the gradient at poor beams would turn the polarizations the wrong way.
func (s ALM) startAt(ctx context.Context, r *solverRun, polarized *point.Point) (point.Joint, *alm.Method, error) {
	x := make(point.Joint, len(r.all.Parts))
	r.all.Team.Each(func(i int) {
		x[i] = polarized.Clone()
		r.all.Parts[i].Evaluator.Steer(x[i])
	})
	s.Rounds = min(s.Rounds, 2)
	method := continuedMethod(r, nil)
	return x, method, s.method().continuing(method).optimize(ctx, r.aside(), x, r.assessor.Free&^point.Polarizations)
}

// screenedStart runs a few random starts of a single channel for two outer iterations, and returns the
// best. Local optima differ by tenths of a dB, and a short run already shows which start is better.
func (s ALM) screenedStart(ctx context.Context, r *solverRun, index int) (point.Joint, error) {
	const candidates = 4
	s.Rounds = min(s.Rounds, 2)
	var best point.Joint
	var lowest float64
	for i := range candidates {
		x, short := point.Joint{r.problem.candidate(r.assessor, index*candidates+i)}, r.aside()
		if err := short.improve(ctx, s.method(), x); err != nil {
			return nil, err
		}
		if merit := short.rounds[len(short.rounds)-1].Merit; best == nil || merit < lowest {
			best, lowest = x, merit
		}
	}
	return best, nil
}
