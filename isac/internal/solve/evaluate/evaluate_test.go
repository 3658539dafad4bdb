package evaluate_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/solvetest"
	"example.com/polarisac/isac/internal/solve/team"
)

// forms lists the ways in which the evaluator holds a channel.
var forms = map[string]func(c *evaluate.Channel, G []cmat.Matrix, p *evaluate.Ports){
	"factored":   func(*evaluate.Channel, []cmat.Matrix, *evaluate.Ports) {},
	"dense":      func(c *evaluate.Channel, G []cmat.Matrix, _ *evaluate.Ports) { c.Dense = G },
	"elliptical": func(_ *evaluate.Channel, _ []cmat.Matrix, p *evaluate.Ports) { p.Complex = true },
	"robust": func(c *evaluate.Channel, _ []cmat.Matrix, p *evaluate.Ports) {
		c.UserErrors, c.EchoError, p.Spare = []float64{1, 2, 3}, 4, true
	},
}

type fixture struct {
	channel   evaluate.Channel
	G         []cmat.Matrix
	shape     point.Shape
	evaluator *evaluate.Evaluator
	x         *point.Point
}

func newFixture(random *rand.Rand, form string, gain float64) (f fixture) {
	ports := solvetest.Ports()
	f.channel, f.G = solvetest.Channel(random, gain)
	forms[form](&f.channel, f.G, &ports)
	links := evaluate.NewLinks(f.channel, ports)
	f.shape, f.evaluator = links.Shape(), evaluate.New(links)
	f.x = solvetest.Point(random, f.shape)
	return f
}

// ratios computes (12) and (14) with dense matrices.
func (f fixture) ratios() (all []float64) {
	weights := func(group, first, n int) cmat.Matrix {
		p := cmat.New(2*n, n)
		for i := range n {
			p.Set(2*i, i, f.x.Polarization[group].At(first + i)[0])
			p.Set(2*i+1, i, f.x.Polarization[group].At(first + i)[1])
		}
		return p
	}
	rows := func(m *kernel.Mat, cols int) cmat.Matrix {
		dense := cmat.New(m.Rows, cols)
		for i := range dense.Data {
			dense.Data[i] = m.At(i/cols, i%cols)
		}
		return dense
	}
	W := rows(&f.x.W, 5).T()
	sent, errors := cmat.Mul(weights(point.TxGroup, 0, 5), W), append(slices.Clone(f.channel.UserErrors), 0, 0, 0)
	for k, h := range f.channel.Users {
		y := cmat.Mul(weights(point.UserGroup, k, 1).T(), h, sent)
		all = append(all, cmat.Abs2(y.Data[k])/(y.SquaredNorm()-cmat.Abs2(y.Data[k])+1+errors[k]*W.SquaredNorm()))
	}
	for t := range 2 {
		filter := rows(&f.x.F, 4).T().Col(t).T()
		heard := make([]float64, len(f.G))
		for q, g := range f.G {
			heard[q] = cmat.Mul(filter, weights(point.RxGroup, 0, 4).T(), g, sent).SquaredNorm()
		}
		all = append(all, heard[t]/(floats.Sum(heard)-heard[t]+(1+f.channel.EchoError*W.SquaredNorm())*filter.SquaredNorm()))
	}
	return all
}

func TestRatiosEqualTheDenseFormulas(t *testing.T) {
	for form := range forms {
		f := newFixture(rand.New(rand.NewPCG(1, 0)), form, 1)
		f.evaluator.Forward(f.x, point.All)
		if got := slices.Concat(f.evaluator.Ratios[:]...); !floats.EqualApprox(got, f.ratios(), 1e-11) {
			t.Errorf("%s: got %v, want %v", form, got, f.ratios())
		}
	}
}

func TestGradientsAndPartialUpdatesMeetFiniteDifferences(t *testing.T) {
	weights := evaluate.PerLink{{1, -2, 3}, {4, 5}}
	for form := range forms {
		for _, block := range point.Order {
			random := rand.New(rand.NewPCG(2, 0))
			f := newFixture(random, form, 1)
			e, g, v := f.evaluator, f.shape.NewTangent(), solvetest.Tangent(random, f.shape, f.x)
			e.Forward(f.x, point.All)
			e.Backward(g, f.x, weights, block)
			g.Project(f.x, &e.ByPolarization, block)
			want := solvetest.Slope(func(y *point.Point) float64 {
				e.Forward(y, block)
				return floats.Dot(weights[0], e.Ratios[0]) + floats.Dot(weights[1], e.Ratios[1])
			}, f.x, v, block)
			if got := kernel.Dot(g.Span(block), v.Span(block)); !solvetest.Near(got, want, 1e-6) {
				t.Errorf("%s, block %05b: the gradient gives %v, a finite difference %v", form, block, got, want)
			}
		}
	}
}

func TestNoNearbyFilterOrUserPolarizationBeatsTheClosedForm(t *testing.T) {
	for form := range forms {
		random := rand.New(rand.NewPCG(3, 0))
		f := newFixture(random, form, 1)
		f.evaluator.BestUserPolarizations(f.x)
		f.evaluator.ForwardFiltered(f.x, point.All)
		best, x := f.ratios(), f.x.Clone()
		for _, step := range []float64{1e-3, -1e-3, 0.1, 10} {
			f.x.Retract(x, solvetest.Tangent(random, f.shape, x), step, 0, point.Filters|point.Users)
			for i, ratio := range f.ratios() {
				if ratio > best[i] {
					t.Errorf("%s: a step of %v raises ratio %d from %v to %v", form, step, i, best[i], ratio)
				}
			}
		}
	}
}

func TestThePreconditionerIsSymmetricAndPositive(t *testing.T) {
	const free = point.All &^ point.Filters
	for form := range forms {
		for _, gain := range []float64{1, 100} { // the second has deep nulls
			for _, subcarriers := range []int{1, 3} {
				random := rand.New(rand.NewPCG(4, 0))
				var x point.Joint
				var parts []*evaluate.Preconditioner
				var u, v, pu, pv, used []*point.Tangent
				for range subcarriers {
					f := newFixture(random, form, gain)
					f.evaluator.ForwardFiltered(f.x, point.All)
					if f.evaluator.DeepNulls() != (gain > 1) {
						t.Fatalf("%s: the gain is %v", form, f.evaluator.Gain)
					}
					x, parts = append(x, f.x), append(parts, f.evaluator.NewPreconditioner(free, evaluate.Movable{}, true))
					u, v = append(u, solvetest.Tangent(random, f.shape, f.x)), append(v, solvetest.Tangent(random, f.shape, f.x))
					pu, pv, used = append(pu, f.shape.NewTangent()), append(pv, f.shape.NewTangent()), append(used, f.shape.NewTangent())
				}
				for s := range x {
					copy(pu[s].Data, u[s].Data)
					copy(used[s].Data, u[s].Data)
					copy(pv[s].Data, v[s].Data)
				}
				dot := func(a, b []*point.Tangent) (sum float64) {
					for s := range a {
						sum += kernel.Dot(a[s].Span(free), b[s].Span(free))
					}
					return sum
				}
				p := evaluate.JoinPreconditioners(team.New(subcarriers, 1), parts)
				p.Update(x, func(int) evaluate.PerLink { return evaluate.PerLink{{-1, -2, -0.5}, {-1, -3}} })
				p.Apply(pu, 1)
				p.Apply(pv, 2)
				reduced, exact := p.Reduce(used), gain == 1 || form == "dense" // see Reduce
				if !(reduced > 0) || reduced > (1+1e-7)*dot(u, pu) || exact && !solvetest.Near(dot(u, pu), reduced, 1e-7) || !solvetest.Near(dot(u, pv), 2*dot(v, pu), 1e-7) {
					t.Errorf("%s, gain %v, %d subcarriers: u·Pu is %v and %v; u·Pv is %v and v·Pu is %v", form, gain, subcarriers, dot(u, pu), reduced, dot(u, pv)/2, dot(v, pu))
				}
				if !slices.Equal(pu[0].Span(point.Polarizations), pu[subcarriers-1].Span(point.Polarizations)) {
					t.Errorf("%s, gain %v: the subcarriers turn differently", form, gain)
				}
			}
		}
	}
}
