package isac

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// switchAntennas quantizes the polarizations of x, a continuous optimum, and leaves the assessors there.
// It tries two methods, optimizes the beams and filters again after each, and keeps the better result.
// One rounds all angles at once. The other fixes a quarter at a time, while the others compensate.
func (r *solverRun) switchAntennas(ctx context.Context, o optimizer, x point.Joint) error {
	release := func() {
		for _, a := range r.all.Parts {
			clear(a.Movable[:])
		}
	}
	defer release()
	var best *solverRun
	continuous, bestScore := x.Clone(), 0.0
	for _, share := range []float64{1, 0.25} {
		y := continuous.Clone()
		for {
			var left bool
			for s, a := range r.all.Parts { // all subcarriers have the same angles, and so fix the same antennas
				left = fixNearest(a, y[s], share, r.problem.scheme.PolarizationBits)
			}
			if !left {
				break
			}
			r.rescueUsers(y)
			if err := o.brief().optimize(ctx, r.aside(), y, r.assessor.Free); err != nil {
				return err
			}
		}
		refit := r.aside()
		if err := o.optimize(ctx, refit, y, r.assessor.Free&^point.Polarizations); err != nil {
			return err
		}
		if refit.settle(y); best == nil || r.all.Score() > bestScore {
			best, bestScore = refit, r.all.Score()
			x.Copy(y)
		}
		release()
	}
	r.appendTrace(best)
	r.all.Forward(x)
	return nil
}

// rescueUsers turns a fixed user by 90° if that raises its SINR a hundredfold on every subcarrier. Its
// nearest angle was then orthogonal to the array's polarization, where no gradient restores its signal.
func (r *solverRun) rescueUsers(x point.Joint) {
	if !r.assessor.Free.Has(point.Users) {
		return
	}
	turned, rescued := x.Clone(), slices.Repeat([]bool{true}, r.problem.scenario.Users)
	for s, a := range r.all.Parts {
		a.Forward(x[s], point.All)
		was := slices.Clone(a.WeightedRatios[evaluate.UserSide])
		for k := range was {
			p := x[s].Polarization[point.UserGroup].At(k)
			across, _, _ := nearestSwitched([2]complex128{-p[1], p[0]}, r.problem.scheme.PolarizationBits)
			turned[s].Polarization[point.UserGroup].Set(k, across.weights())
		}
		a.Forward(turned[s], point.All)
		for k, sinr := range a.WeightedRatios[evaluate.UserSide] {
			rescued[k] = rescued[k] && a.Movable[point.UserGroup][k] == 0 && sinr > 100*was[k]
		}
	}
	for s := range x {
		for k, turn := range rescued {
			if turn {
				x[s].Polarization[point.UserGroup].Set(k, turned[s].Polarization[point.UserGroup].At(k))
			}
		}
	}
}

// fixNearest fixes a share of the antennas that can still turn, those nearest to an allowed angle,
// and reports whether any are left. Users come first: one user's angle matters as much as an array.
func fixNearest(state *assess.Assessor, x *point.Point, share float64, bits int) bool {
	type antenna struct {
		group, index int
		rank         float64
	}
	var movable []antenna
	for group, n := range state.Shape.Antennas {
		if state.Movable[group] == nil {
			state.Movable[group] = slices.Repeat([]float64{1}, kernel.Pad(n))
		}
		for i := 0; i < n && state.Free.HasGroup(group); i++ {
			if _, _, miss := nearestSwitched(x.Polarization[group].At(i), bits); state.Movable[group][i] != 0 {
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
		if vectors := [...]*kernel.Mat{&x.W, &x.F, {}}[a.group]; flipped && a.group == point.RxGroup && !state.Free.Has(point.Filters) {
			p = Polarization{-p[0], -p[1]}
		} else if flipped { // the sign goes into the beams or filters
			for row := range vectors.Rows {
				vectors.Set(row, a.index, -vectors.At(row, a.index))
			}
		}
		x.Polarization[a.group].Set(a.index, p.weights())
		state.Movable[a.group][a.index] = 0
	}
	return count < len(movable)
}

// nearestSwitched returns the quantized polarization, from 0° to below 180°, that is nearest to p or, if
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
