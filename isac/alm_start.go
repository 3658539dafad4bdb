package isac

import (
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// starter returns start number index, counted from 0.
func (s ALM) starter(ctx context.Context, index int) starter {
	return func(r *solverRun) (point.Joint, optimizer, error) {
		switch {
		case index > 0 || s.From == nil:
			return s.continuedStart(ctx, r, index)
		case r.problem.joint == nil:
			x, err := r.completed(s.From)
			return point.Joint{x}, s.method(), err
		}
		from, err := r.onSubcarriers(len(r.all.Parts) / 2).completed(s.From)
		if err != nil {
			return nil, nil, err
		}
		x, method, err := s.spread(ctx, r, point.Joint{from})
		return x, s.method().continuing(method), err
	}
}

// completed is revived for a design that may have polarizations only, as that of a joint result does.
func (r *solverRun) completed(d *Design) (*point.Point, error) {
	if len(d.W.Data) > 0 || len(d.Ptx) == 0 {
		return r.revived(d)
	}
	space := r.problem.space
	random := space.design(r.problem.randomStart())
	d = d.onlyPolarizations(point.Polarizations)
	d.W, d.F = random.W, random.F
	x, err := space.retracted(d)
	if err == nil {
		r.assessor.Evaluator.Steer(x)
	}
	return x, err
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
func (s ALM) coldStart(ctx context.Context, r *solverRun, index int) (point.Joint, *alm.Method, error) {
	if r.problem.joint != nil {
		return s.jointStart(ctx, r, index)
	}
	x, err := s.screenedStart(ctx, r, index)
	return x, nil, err
}

// screenedStart runs a few random starts for two outer iterations, and returns the best. Local optima
// differ by tenths of a dB, and a short run already shows which start is better.
func (s ALM) screenedStart(ctx context.Context, r *solverRun, index int) (point.Joint, error) {
	const candidates = 4
	var best point.Joint
	var lowest float64
	for i := range candidates {
		x := make(point.Joint, len(r.all.Parts))
		r.all.Team.Each(func(part int) { x[part] = r.problem.Subcarrier(part).candidate(r.all.Parts[part], index*candidates+i) })
		merit, err := s.shortRun(ctx, r, x, nil)
		if err != nil {
			return nil, err
		}
		if best == nil || merit < lowest {
			best, lowest = x, merit
		}
	}
	return best, nil
}

// shortRun improves x for two outer iterations, and returns its merit. method may be nil.
func (s ALM) shortRun(ctx context.Context, r *solverRun, x point.Joint, method *alm.Method) (merit float64, err error) {
	s.Rounds = min(s.Rounds, 2)
	short := r.aside()
	if err := short.improve(ctx, s.method().continuing(method), x); err != nil {
		return 0, err
	}
	return short.rounds[len(short.rounds)-1].Merit, nil
}

// mostRaced is the largest number of subcarriers on which starts are compared. With more, the start is
// chosen on an evenly spaced sample, so its cost does not grow with their number.
const mostRaced = 8

// jointStart tries two sets of polarizations on all subcarriers, and returns the better start.
//
// One set is optimal for a single subcarrier: the middle one for start 0, and the next ones for further
// starts. The joint design is therefore no worse than holding that set. But the optimum of one subcarrier
// can be a poor local optimum for the others. So the second set is the best of a few random starts on two
// distant subcarriers.
func (s ALM) jointStart(ctx context.Context, r *solverRun, index int) (point.Joint, *alm.Method, error) {
	n := len(r.all.Parts)
	if n > mostRaced {
		sample := make([]int, mostRaced)
		for i := range sample {
			sample[i] = (2*i + 1) * n / (2 * mostRaced)
		}
		sample[mostRaced/2] = n / 2
		few, _, err := s.jointStart(ctx, r.onSubcarriers(sample...), index)
		if err != nil {
			return nil, nil, err
		}
		return s.spread(ctx, r, few)
	}
	alone := r.onSubcarriers((n/2 + index) % n)
	forOne, err := s.screenedStart(ctx, alone, index)
	if err == nil {
		err = alone.improve(ctx, s.rough().method(), forOne)
	}
	if err != nil {
		return nil, nil, err
	}
	forTwo, err := s.screenedStart(ctx, r.onSubcarriers(n/4, 3*n/4), index)
	if err != nil {
		return nil, nil, err
	}
	var best point.Joint
	var bestMethod *alm.Method
	var lowest float64
	for _, points := range []point.Joint{forOne, forTwo} {
		x, method, err := s.spread(ctx, r, points)
		if err != nil {
			return nil, nil, err
		}
		merit, err := s.shortRun(ctx, r, x, method)
		if err != nil {
			return nil, nil, err
		}
		if best == nil || merit < lowest {
			best, bestMethod, lowest = x, method, merit
		}
	}
	return best, bestMethod, nil
}

// onSubcarriers returns a run on some subcarriers of r, which shares their evaluators.
func (r *solverRun) onSubcarriers(indices ...int) *solverRun {
	p, all := *r.problem, &assess.Joint{Team: r.all.Team.First(len(indices))}
	p.joint = &jointParts{}
	for _, s := range indices {
		p.joint.parts, all.Parts = append(p.joint.parts, r.problem.joint.parts[s]), append(all.Parts, r.all.Parts[s])
	}
	if len(indices) == 1 {
		return r.with(p.joint.parts[0], all)
	}
	return r.with(&p, all)
}

// spread returns a start for all subcarriers of r, from the points of a few evenly spaced ones. Each
// subcarrier copies the nearest point, and fits the beams to its own channel with the polarizations held.
// The copied beams matter, because the illumination of the targets has local optima of its own.
func (s ALM) spread(ctx context.Context, r *solverRun, few point.Joint) (point.Joint, *alm.Method, error) {
	x := make(point.Joint, len(r.all.Parts))
	for i := range x {
		x[i] = few[i*len(few)/len(x)].Clone()
	}
	s.Rounds = 1
	method := continuedMethod(r, nil)
	return x, method, s.method().continuing(method).optimize(ctx, r.aside(), x, r.assessor.Free&^point.Polarizations)
}
