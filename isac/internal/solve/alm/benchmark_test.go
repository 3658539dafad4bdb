package alm_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/echo"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// defaultStart returns the paper's default problem under the dB objective, at its plain start.
func defaultStart(b *testing.B, seed uint64) (*assess.Assessor, *point.Point) {
	s := isac.DefaultScenario()
	drawn, err := s.Draw(seed)
	if err != nil {
		b.Fatal(err)
	}
	c := evaluate.Channel{Users: drawn.H(), Targets: s.Targets, UserGain: math.Sqrt(10), EchoGain: math.Sqrt(10)}
	for _, g := range drawn.G() {
		e, _ := echo.Factor(g, 2)
		c.Echoes = append(c.Echoes, e)
	}
	links := evaluate.NewLinks(c, evaluate.Ports{TxAntennas: s.TxAntennas, RxAntennas: s.RxAntennas, Streams: s.Users + s.RadarStreams})
	a := assess.New(links, assess.Goal{Kind: assess.Decibel, SideWeights: [2]float64{0.5, 0.5}}, point.All, assess.Changes{})
	x, random := a.Shape.NewPoint(), rand.New(rand.NewPCG(seed, 0))
	for group, n := range a.Shape.Antennas {
		for i := range n {
			x.Polarization[group].Real[1][i], x.Polarization[group].Real[0][i] = math.Sincos(2 * math.Pi * random.Float64())
		}
	}
	a.Evaluator.Steer(x)
	return a, x
}

// BenchmarkInnerLoop minimizes the first merit to a gradient norm of about 1e-4, by our L-BFGS
// and by gonum's, with the same kernels.
func BenchmarkInnerLoop(b *testing.B) {
	loops := map[string]func(*assess.Assessor, *point.Point) error{"gonum": gonumLoop, "ours": func(a *assess.Assessor, x *point.Point) error {
		_, err := alm.New(a.Alone(), 0.5).NewMinimizer(point.Joint{x}, point.All).Minimize(b.Context(), 1e-4, 100_000, func(quasinewton.Step) {})
		return err
	}}
	for name, loop := range loops {
		b.Run(name, func(b *testing.B) {
			evaluations := 0
			for i := 0; b.Loop(); i++ {
				a, x := defaultStart(b, uint64(i%10))
				if err := loop(a, x); err != nil {
					b.Fatal(err)
				}
				evaluations += a.Evaluator.Evaluations
			}
			b.ReportMetric(float64(evaluations)/float64(b.N), "evals/op")
		})
	}
}

// gonumLoop has as variables the beams before they are normalized, and the angles over √M.
func gonumLoop(a *assess.Assessor, x *point.Point) error {
	merit := alm.New(a.Alone(), 0.5).Merit(0)
	beams, start, g := len(x.Sphere), slices.Clone(x.Sphere), a.Shape.NewTangent()
	scales := [3]float64{math.Sqrt(float64(a.Shape.Antennas[0])), math.Sqrt(float64(a.Shape.Antennas[1])), 1}
	for group, p := range x.Polarization {
		for i, h := range p.Real[0] {
			start = append(start, math.Atan2(p.Real[1][i], h)/scales[group])
		}
	}
	problem := optimize.Problem{
		Func: func(z []float64) float64 {
			angles := z[copy(x.Sphere, z):]
			point.Normalize(x.Sphere)
			for group, p := range x.Polarization {
				for i := range p.Real[0] {
					p.Real[1][i], p.Real[0][i] = math.Sincos(angles[i] * scales[group])
				}
				angles = angles[len(p.Real[0]):]
			}
			merit.MoveTo(x, point.All)
			return merit.Value()
		},
		Grad: func(dst, z []float64) { // always follows Func at the same point
			merit.Gradient(g, x, point.All&^point.Filters)
			floats.Scale(1/floats.Norm(z[:beams], 2), g.Sphere)
			for group, turn := range g.Turn {
				floats.Scale(scales[group], turn)
			}
			copy(dst, g.Data)
		},
	}
	settings := optimize.Settings{GradientThreshold: 1e-5, Converger: optimize.NeverTerminate{}} // on the largest entry
	_, err := optimize.Minimize(problem, start, &settings, &optimize.LBFGS{Store: 8})
	return err
}
