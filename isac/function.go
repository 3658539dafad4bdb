package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// ownFunctions evaluates a variant's user-defined terms and constraints at the solvers' points.
type ownFunctions struct {
	problem   *Problem
	all       []Function
	gradients []functionGradient // at the last point
	power     float64            // ‖W‖² there
	err       error              // about the first gradient that had a wrong shape
}

type functionGradient struct {
	beams, filters kernel.Mat // the second is with respect to the unit-norm filters
	polarizations  [3]point.Weights
}

func (p *Problem) newOwnFunctions() *ownFunctions {
	f, shape := &ownFunctions{problem: p, all: slices.Concat(p.variant.Terms, p.variant.Constraints)}, p.space.shape
	for range f.all {
		f.gradients = append(f.gradients, functionGradient{kernel.NewMat(shape.Streams, shape.TxWidth), kernel.NewMat(shape.Targets, shape.RxWidth), shape.NewWeights()})
	}
	return f
}

func (f *ownFunctions) Len() int { return len(f.all) }

// Evaluate gives NaN for a function whose value or gradient cannot be used.
func (f *ownFunctions) Evaluate(values []float64, x *point.Point) {
	d := f.problem.space.design(x)
	f.power = kernel.Dot(x.W.Flat(), x.W.Flat())
	for t := range d.F.Cols {
		scale := 1 / filterLength(x, t)
		for m := range d.F.Rows {
			d.F.Set(m, t, num.Scaled(d.F.At(m, t), scale))
		}
	}
	if !num.Finite(num.Energy(d.W.Data) + num.Energy(d.F.Data)) { // a trial step has overflowed
		for i := range values {
			values[i] = math.NaN()
		}
		return
	}
	for i, function := range f.all {
		value, gradient := function.At(f.problem, d)
		var err error
		if !math.IsNaN(value) {
			err = f.problem.space.packGradient(&f.gradients[i], gradient)
		}
		if err != nil && f.err == nil {
			f.err = fmt.Errorf("the gradient of %s: %w", f.problem.variant.functionName(i), err)
		}
		if values[i] = value; err != nil || !num.Finite(value+f.GradientNorm(i)) {
			values[i] = math.NaN()
		}
	}
}

func filterLength(x *point.Point, t int) float64 {
	return math.Sqrt(kernel.Dot(x.F.Row(t), x.F.Row(t)))
}

// GradientNorm counts a change of W relative to the size of W, so that it does not depend on the unit of power.
func (f *ownFunctions) GradientNorm(i int) float64 {
	g := &f.gradients[i]
	sum := float64(f.power*kernel.Dot(g.beams.Flat(), g.beams.Flat())) + kernel.Dot(g.filters.Flat(), g.filters.Flat())
	for group := range g.polarizations {
		weights := g.polarizations[group].Flat()
		sum += float64(f.problem.space.shape.TurnScale(group) * kernel.Dot(weights, weights))
	}
	return math.Sqrt(sum)
}

func (f *ownFunctions) TypicalSize(i int) float64 { return f.problem.sizes.get()[i] }

// functionSizes computes the result of measureFunctions on first use.
type functionSizes struct{ get func() []float64 }

func (f *ownFunctions) AddGradient(sum *point.Tangent, polarizations *[3]point.Weights, x *point.Point, slopes []float64) {
	add := func(sum, v []float64, slope float64) { kernel.Combine(sum, 1, sum, slope, v, sum) }
	for i, slope := range slopes {
		if g := &f.gradients[i]; slope != 0 {
			add(sum.W.Flat(), g.beams.Flat(), slope)
			for t := range g.filters.Rows {
				add(sum.F.Row(t), g.filters.Row(t), slope/filterLength(x, t))
			}
			for group := range polarizations {
				add(polarizations[group].Flat(), g.polarizations[group].Flat(), slope)
			}
		}
	}
}

// measureFunctions returns a typical size of each user-defined function, in its own unit. It is half
// the larger of the value and the gradient norm at a reference point. A constraint f(W) − bound ≤ 0
// gets its bound instead if that is smaller; the bound is found as the value at almost no power.
func (p *Problem) measureFunctions() []float64 {
	f, x := p.newOwnFunctions(), p.referencePoint(newStream(p.seed, streamCheck, 0))
	sizes, values := make([]float64, f.Len()), make([]float64, f.Len())
	f.Evaluate(values, x)
	for i, value := range values {
		if size := max(f.GradientNorm(i), math.Abs(value)) / 2; size > 1e-290 {
			sizes[i] = size
		}
	}
	point.Scale(x.W.Flat(), 1e-12)
	f.Evaluate(values, x)
	for i := len(p.variant.Terms); i < len(sizes); i++ {
		if bound := -values[i]; bound < sizes[i] && bound > 1e-18*sizes[i] {
			sizes[i] = bound
		}
	}
	return sizes
}

// referencePoint returns a random point near the start, with its best filters unless they are held.
// The start itself has exact nulls, at which many functions have no gradient.
func (p *Problem) referencePoint(random randomStream) *point.Point {
	plain := p.withoutFunctions()
	a := plain.newAssessor()
	start := plain.candidate(a, 0)
	x := start.Clone()
	x.Retract(start, p.space.randomDirection(random, start, a.Free), 0.3, 0.3, a.Free)
	a.ForwardFiltered(x, point.All)
	return x
}

// packGradient converts a user's gradient, whose blocks may be empty.
func (s *designSpace) packGradient(dst *functionGradient, g *Design) error {
	switch rows, cols := s.tx.Chains(), s.shape.Streams; {
	case g == nil:
		return errors.New("it is nil (Design.Plus returns nil for two designs of different shapes)")
	case len(g.F.Data) > 0 && (g.F.Rows != s.rx.Chains() || g.F.Cols != s.shape.Targets || len(g.F.Data) != g.F.Rows*g.F.Cols):
		return fmt.Errorf("F is %d×%d with %d entries: it must be %d×%d", g.F.Rows, g.F.Cols, len(g.F.Data), s.rx.Chains(), s.shape.Targets)
	case len(g.W.Data) > 0 && (g.W.Rows != rows || g.W.Cols != cols || len(g.W.Data) != rows*cols):
		return fmt.Errorf("W is %d×%d with %d entries: it must be %d×%d", g.W.Rows, g.W.Cols, len(g.W.Data), rows, cols)
	}
	clear(dst.beams.Flat())
	s.packBeams(&dst.beams, g.W, math.Sqrt(s.power))
	if clear(dst.filters.Flat()); s.free.Has(point.Filters) {
		s.packFilters(&dst.filters, g.F)
	}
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

// checkFunctions compares the gradient of each user-defined function with central differences, along
// a random direction in each free block, near the start.
func (p *Problem) checkFunctions() error {
	f := p.newOwnFunctions()
	if f.Len() == 0 {
		return nil
	}
	random := newStream(p.seed, streamCheck, 0)
	x := p.referencePoint(random)
	y := x.Clone()
	values, ahead, behind := make([]float64, f.Len()), make([]float64, f.Len()), make([]float64, f.Len())
	for b, block := range point.Order {
		if !p.space.free.Has(block) || block == point.Users && p.scenario.Users == 0 || block == point.Filters && p.scenario.Targets == 0 {
			continue
		}
		if f.Evaluate(values, x); f.err != nil {
			return f.err
		}
		if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
			return fmt.Errorf("%s, or its gradient, is not finite near the start", p.variant.functionName(i))
		}
		direction := p.space.randomDirection(random, x, block)
		if block == point.Filters { // at the best filters, a function of the SCNRs has the slope 0
			random.fill(&direction.F, p.space.rx)
			point.Normalize(direction.F.Flat())
		}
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
			rounding := float64(1e-8*f.GradientNorm(i)) + float64(1e-11*math.Abs(values[i]))
			switch {
			case block == point.Filters && !(math.Abs(slope) <= 1e3*rounding):
				return fmt.Errorf("%s depends on F in another way than through the SCNRs, but the solvers choose the filters that maximize the SCNRs: "+
					"hold F with Variant.Hold, or change the function", p.variant.functionName(i))
			case block != point.Filters && !(math.Abs(slope-claimed[i]) <= float64(1e-4*math.Abs(claimed[i]))+rounding):
				return fmt.Errorf("the gradient of %s is wrong in %s: it gives the slope %.6g where a finite difference gives %.6g; use check.Function or check.Gradient to find the cause",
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
