package isac

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// switchAntennas takes x from a continuous optimum to the angles that switched antennas have, and
// leaves the evaluator there. It tries two ways, refits beams and filters after each, and keeps the
// better: rounding all angles at once, and fixing them in stages while the others make up for it.
func (r *solverRun) switchAntennas(ctx context.Context, o optimizer, x *point.Point) error {
	defer clear(r.assessor.Movable[:])
	var best *solverRun
	continuous, bestScore := x.Clone(), 0.0
	for _, share := range []float64{1, 0.25} {
		y := continuous.Clone()
		for r.fixNearest(y, share) {
			r.rescueUsers(y)
			if err := o.brief().optimize(ctx, r.aside(), y, r.assessor.Free); err != nil {
				return err
			}
		}
		refit := r.aside()
		if err := o.optimize(ctx, refit, y, r.assessor.Free&^point.Polarizations); err != nil {
			return err
		}
		if refit.settle(y); best == nil || r.assessor.Alone().Score() > bestScore {
			best, bestScore = refit, r.assessor.Alone().Score()
			x.Copy(y)
		}
		clear(r.assessor.Movable[:])
	}
	for _, step := range best.steps {
		step.Round += len(r.rounds)
		r.steps = append(r.steps, step)
	}
	for _, round := range best.rounds {
		round.Round = len(r.rounds) + 1
		r.rounds = append(r.rounds, round)
	}
	r.assessor.Forward(x, point.All)
	return nil
}

// rescueUsers turns a fixed user by 90° if that raises its SINR a hundredfold: its nearest angle was
// then across the array's polarization, where no gradient would bring its signal back.
func (r *solverRun) rescueUsers(x *point.Point) {
	if !r.assessor.Free.Has(point.Users) {
		return
	}
	r.assessor.Forward(x, point.All)
	was, turned := slices.Clone(r.assessor.WeightedRatios[evaluate.UserSide]), x.Clone()
	for k := range was {
		p := x.Polarization[point.UserGroup].At(k)
		across, _, _ := nearestSwitched([2]complex128{-p[1], p[0]}, r.problem.scheme.PolarizationBits)
		turned.Polarization[point.UserGroup].Set(k, across.weights())
	}
	r.assessor.Forward(turned, point.All)
	for k, sinr := range r.assessor.WeightedRatios[evaluate.UserSide] {
		if r.assessor.Movable[point.UserGroup][k] == 0 && sinr > 100*was[k] {
			x.Polarization[point.UserGroup].Set(k, turned.Polarization[point.UserGroup].At(k))
		}
	}
}

// fixNearest fixes a share of the antennas that can still turn, those nearest to an allowed angle,
// and reports whether any are left. Users come first: one user's angle matters as much as an array.
func (r *solverRun) fixNearest(x *point.Point, share float64) bool {
	type antenna struct {
		group, index int
		rank         float64
	}
	var movable []antenna
	bits := r.problem.scheme.PolarizationBits
	for group, n := range r.assessor.Shape.Antennas {
		if r.assessor.Movable[group] == nil {
			r.assessor.Movable[group] = slices.Repeat([]float64{1}, kernel.Pad(n))
		}
		for i := 0; i < n && r.assessor.Free.HasGroup(group); i++ {
			if _, _, miss := nearestSwitched(x.Polarization[group].At(i), bits); r.assessor.Movable[group][i] != 0 {
				if group == point.UserGroup {
					miss -= math.Pi
				}
				movable = append(movable, antenna{group, i, miss})
			}
		}
	}
	slices.SortStableFunc(movable, func(a, b antenna) int { return cmp.Compare(a.rank, b.rank) })
	count := int(math.Ceil(share * float64(len(movable))))
	for _, a := range movable[:count] {
		p, flipped, _ := nearestSwitched(x.Polarization[a.group].At(a.index), bits)
		if vectors := [...]*kernel.Mat{&x.W, &x.F, {}}[a.group]; flipped && a.group == point.RxGroup && !r.assessor.Free.Has(point.Filters) {
			p = Polarization{-p[0], -p[1]}
		} else if flipped { // the sign goes into the beams or filters
			for row := range vectors.Rows {
				vectors.Set(row, a.index, -vectors.At(row, a.index))
			}
		}
		x.Polarization[a.group].Set(a.index, p.weights())
		r.assessor.Movable[a.group][a.index] = 0
	}
	return count < len(movable)
}

// nearestSwitched returns the allowed polarization, from 0° to below 180°, that is nearest to p or, if
// flipped, to −p; and how many radians away it is.
func nearestSwitched(p [2]complex128, bits int) (nearest Polarization, flipped bool, miss float64) {
	angles := 1 << bits
	step, angle := math.Pi/float64(angles), Polarization{real(p[0]), real(p[1])}.Angle()
	multiple := math.Round(angle / step)
	index := (int(multiple) + 2*angles) % (2 * angles)
	if nearest = Polarized(step * float64(index%angles)); 2*(index%angles) == angles {
		nearest = Polarization{0, 1}
	}
	return nearest, index >= angles, math.Abs(angle - float64(multiple*step))
}
