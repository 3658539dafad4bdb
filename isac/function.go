package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// ownFunctions evaluates a variant's terms and constraints at the solvers' points.
type ownFunctions struct {
	problem   *Problem
	all       []Function
	gradients []functionGradient // at the last point
	err       error              // the first gradient of a wrong shape
}

type functionGradient struct {
	beams         kernel.Mat
	polarizations [3]point.Weights
}

func (p *Problem) newOwnFunctions() *ownFunctions {
	f, shape := &ownFunctions{problem: p, all: slices.Concat(p.variant.Terms, p.variant.Constraints)}, p.space.shape
	for range f.all {
		f.gradients = append(f.gradients, functionGradient{kernel.NewMat(shape.Streams, shape.TxWidth), shape.NewWeights()})
	}
	return f
}

func (f *ownFunctions) Len() int { return len(f.all) }

// Evaluate gives NaN for a function whose value or gradient cannot be used.
func (f *ownFunctions) Evaluate(values []float64, x *point.Point) {
	d := f.problem.space.design(x)
	d.F = cmat.Matrix{}
	for i, function := range f.all {
		value, gradient := function.At(f.problem, d)
		err := f.problem.space.packGradient(&f.gradients[i], gradient)
		if err != nil && f.err == nil {
			f.err = fmt.Errorf("the gradient of %s: %w", f.problem.variant.functionName(i), err)
		}
		if values[i] = value; err != nil || !num.Finite(value+f.GradientNorm(i)) {
			values[i] = math.NaN()
		}
	}
}

func (f *ownFunctions) GradientNorm(i int) float64 {
	g := &f.gradients[i]
	sum := kernel.Dot(g.beams.Flat(), g.beams.Flat())
	for group := range g.polarizations {
		weights := g.polarizations[group].Flat()
		sum += float64(f.problem.space.shape.TurnScale(group) * kernel.Dot(weights, weights))
	}
	return math.Sqrt(sum)
}

func (f *ownFunctions) AddGradient(beams *kernel.Mat, polarizations *[3]point.Weights, _ *point.Point, slopes []float64) {
	add := func(sum, v []float64, slope float64) { kernel.Combine(sum, 1, sum, slope, v, sum) }
	for i, slope := range slopes {
		if g := &f.gradients[i]; slope != 0 {
			add(beams.Flat(), g.beams.Flat(), slope)
			for group := range polarizations {
				add(polarizations[group].Flat(), g.polarizations[group].Flat(), slope)
			}
		}
	}
}

// packGradient converts a user's gradient, whose blocks may be empty.
func (s *designSpace) packGradient(dst *functionGradient, g *Design) error {
	switch rows, cols := s.tx.Chains(), s.shape.Streams; {
	case g == nil:
		return errors.New("it is nil")
	case len(g.F.Data) > 0:
		return errors.New("F must be empty: a function depends on the beams and polarizations only")
	case len(g.W.Data) > 0 && (g.W.Rows != rows || g.W.Cols != cols || len(g.W.Data) != rows*cols):
		return fmt.Errorf("W is %d×%d with %d entries: it must be %d×%d", g.W.Rows, g.W.Cols, len(g.W.Data), rows, cols)
	}
	clear(dst.beams.Flat())
	s.packBeams(&dst.beams, g.W, math.Sqrt(s.power))
	for group, all := range g.polarizations() {
		clear(dst.polarizations[group].Flat())
		if len(all)+len(g.imaginary()[group]) == 0 {
			continue
		}
		if err := g.checkRows(group, len(s.held.polarizations()[group])); err != nil {
			return err
		}
		for i := range all {
			if s.free.HasGroup(group) {
				dst.polarizations[group].Set(i, g.weights(group, i))
			}
		}
	}
	return nil
}

// checkFunctions holds each own function's gradient against central differences, along a random
// direction in each block, near the start.
func (r *solverRun) checkFunctions() error {
	p := r.problem
	f := p.newOwnFunctions()
	if f.Len() == 0 {
		return nil
	}
	random, start := newStream(p.seed, streamCheck, 0), r.candidate(0)
	x, y := start.Clone(), start.Clone()
	x.Retract(start, p.space.randomDirection(random, start, r.assessor.Free), 0.3, 0.3, r.assessor.Free) // away from exact nulls
	values, ahead, behind := make([]float64, f.Len()), make([]float64, f.Len()), make([]float64, f.Len())
	for b, block := range []point.Blocks{point.Beams, point.Tx, point.Rx, point.Users} {
		if !r.assessor.Free.Has(block) || block == point.Users && p.scenario.Users == 0 {
			continue
		}
		if f.Evaluate(values, x); f.err != nil {
			return f.err
		}
		if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
			return fmt.Errorf("%s, or its gradient, is not finite near the start", p.variant.functionName(i))
		}
		direction := p.space.randomDirection(random, x, block)
		claimed, nearest := f.slopesAlong(x, direction, block), slices.Repeat([]float64{math.Inf(1)}, f.Len())
		y.Copy(x)
		for _, step := range []float64{1e-3, 1e-5, 1e-7} {
			y.Retract(x, direction, step, step, block)
			f.Evaluate(ahead, y)
			y.Retract(x, direction, -step, -step, block)
			f.Evaluate(behind, y)
			for i := range values {
				if slope := (ahead[i] - behind[i]) / (2 * step); math.Abs(slope-claimed[i]) < math.Abs(nearest[i]-claimed[i]) {
					nearest[i] = slope
				}
			}
		}
		f.Evaluate(values, x)
		for i, slope := range nearest {
			if !(math.Abs(slope-claimed[i]) <= float64(1e-4*math.Abs(claimed[i]))+float64(1e-8*f.GradientNorm(i))+float64(1e-11*math.Abs(values[i]))) {
				return fmt.Errorf("the gradient of %s is wrong in %s: it gives the slope %.6g where a finite difference gives %.6g; check.Gradient, or check.Function for short, helps to find out why",
					p.variant.functionName(i), [...]string{"W", "Ptx", "Prx", "Pu"}[b], claimed[i], slope)
			}
		}
	}
	return nil
}

// slopesAlong returns each function's derivative along a tangent vector, by its last gradient.
func (f *ownFunctions) slopesAlong(x *point.Point, direction *point.Tangent, block point.Blocks) []float64 {
	slopes, g := make([]float64, f.Len()), f.problem.space.shape.NewTangent()
	for i := range slopes {
		clear(g.Data)
		kernel.Copy(&g.W, &f.gradients[i].beams)
		g.Project(x, &f.gradients[i].polarizations, block)
		slopes[i] = kernel.Dot(g.Span(block), direction.Span(block))
	}
	return slopes
}

// randomDirection returns a tangent vector at x that has about unit length in each of the blocks.
func (s *designSpace) randomDirection(random randomStream, x *point.Point, blocks point.Blocks) *point.Tangent {
	v := s.shape.NewTangent()
	if blocks.Has(point.Beams) {
		random.fill(&v.W, s.tx)
		point.Normalize(v.Sphere)
		v.Sphere[len(v.W.Flat())] = 0.5 // the unused power
		v.ProjectBeams(x)
	}
	for group, n := range s.shape.Antennas {
		for i := 0; i < n && blocks.HasGroup(group); i++ {
			s.shape.SetRate(v.Turn[group], i, random.gaussian())
		}
		point.Normalize(v.Turn[group])
	}
	return v
}
