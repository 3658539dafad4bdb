package printed_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

// The golden cases hold H, G, the ratios, φ and ∇φ from PyTorch's automatic differentiation.
type goldenCase struct {
	Mtx, Mrx, T         int
	P, Rho, Penalty, Mu float64
	NoiseUser           float64 `json:"noise_user"`
	NoiseRadar          float64 `json:"noise_radar"`
	Users               struct {
		Theta [][]float64
		Beta  planes[[][]float64]
		J     planes[[][][][]float64]
	} `json:"user_paths"`
	Objects struct {
		Theta []float64
		Beta  planes[[]float64]
		J     planes[[][][]float64]
	}
	H, G            planes[[][][]float64]
	Point, Gradient goldenPoint
	SINR, SCNR      []float64
	Phi             float64
}

type planes[T any] struct{ Re, Im T }

type goldenPoint struct {
	W, F         planes[[][]float64]
	Ptx, Prx, Pu []isac.Polarization
	A, B         float64
}

func matrix(re, im [][]float64) cmat.Matrix {
	return cmat.Add(cmat.FromRows(re...), cmat.Scale(1i, cmat.FromRows(im...)))
}

func matrices(p planes[[][][]float64]) (list []cmat.Matrix) {
	for i := range p.Re {
		list = append(list, matrix(p.Re[i], p.Im[i]))
	}
	return list
}

func paths(theta, re, im []float64, J planes[[][][]float64]) (list []isac.Path) {
	for i, j := range matrices(J) {
		list = append(list, isac.Path{Angle: theta[i], Gain: complex(re[i], im[i]),
			J: [2][2]complex128{[2]complex128(j.Data[:2]), [2]complex128(j.Data[2:])}})
	}
	return list
}

func (p goldenPoint) point() *isac.Point {
	return &isac.Point{A: p.A, B: p.B,
		Design: isac.Design{W: matrix(p.W.Re, p.W.Im), F: matrix(p.F.Re, p.F.Im), Ptx: p.Ptx, Prx: p.Prx, Pu: p.Pu}}
}

func eachGoldenCase(t *testing.T, test func(*testing.T, goldenCase, printed.System, *isac.Point)) {
	data, err := os.ReadFile("../testdata/golden.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []goldenCase
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("read %d cases: %v", len(cases), err)
	}
	for i, c := range cases {
		sys := printed.System{H: matrices(c.H), G: matrices(c.G), Targets: c.T,
			Power: c.P, UserNoise: c.NoiseUser, RadarNoise: c.NoiseRadar, Rho: c.Rho}
		t.Run(fmt.Sprint(i), func(t *testing.T) { test(t, c, sys, c.Point.point()) })
	}
}

func near(t *testing.T, what string, got, want cmat.Matrix) {
	t.Helper()
	if !(cmat.Sub(got, want).Norm() <= 1e-11*want.Norm()) {
		t.Errorf("%s:\n%v\nwant\n%v", what, got, want)
	}
}

func nearValue(t *testing.T, what string, got, want float64) {
	t.Helper()
	near(t, what, cmat.Column(got), cmat.Column(want))
}

func TestChannelsMatchGolden(t *testing.T) {
	eachGoldenCase(t, func(t *testing.T, c goldenCase, sys printed.System, _ *isac.Point) {
		u := c.Users
		for k, want := range sys.H {
			user := paths(u.Theta[k], u.Beta.Re[k], u.Beta.Im[k], planes[[][][]float64]{u.J.Re[k], u.J.Im[k]})
			near(t, "H", printed.UserChannel(user, c.Mtx, 0.5), want)
		}
		for q, object := range paths(c.Objects.Theta, c.Objects.Beta.Re, c.Objects.Beta.Im, c.Objects.J) {
			near(t, "G", printed.EchoChannel(object, c.Mtx, c.Mrx, 0.5), sys.G[q])
		}
	})
}

func TestDepolarizationByHand(t *testing.T) {
	got := printed.Depolarization(9.0/16, [2][2]float64{{0, math.Pi / 2}, {math.Pi, -math.Pi / 2}})
	near(t, "J", got, cmat.FromRows([]complex128{0.8, 0.6i}, []complex128{-0.6, -0.8i}))
}

func TestMetricsMatchGolden(t *testing.T) {
	eachGoldenCase(t, func(t *testing.T, c goldenCase, sys printed.System, x *isac.Point) {
		for k, want := range c.SINR {
			nearValue(t, "SINR", sys.SINR(&x.Design, k), want)
		}
		for target, want := range c.SCNR {
			nearValue(t, "SCNR", sys.SCNR(&x.Design, target), want)
			A, B := sys.Covariances(&x.Design, target)
			nearValue(t, "Rayleigh quotient", printed.Rayleigh(x.F.Col(target), A, B), want)
		}
		nearValue(t, "φ", sys.Phi(x, c.Penalty, c.Mu), c.Phi)
	})
}

// Sending the identity as symbols gives each stream's response, and the golden ratios follow.
func TestSignalsGiveGoldenRatios(t *testing.T) {
	eachGoldenCase(t, func(t *testing.T, c goldenCase, sys printed.System, x *isac.Point) {
		d, s := &x.Design, cmat.Identity(x.W.Cols)
		nearValue(t, "power", printed.Transmit(d, s).SquaredNorm(), c.P)
		for k, want := range c.SINR {
			y := sys.UserSignal(d, k, s, cmat.New(1, s.Cols))
			wanted := y.Col(k).SquaredNorm()
			nearValue(t, "SINR", wanted/(y.SquaredNorm()-wanted+c.NoiseUser), want)
		}
		for target, want := range c.SCNR {
			wanted, all := 0.0, 0.0
			for q := range sys.G {
				y := printed.System{G: sys.G[q : q+1]}.Echo(d, s, cmat.New(c.Mrx, s.Cols))
				power := printed.FilterOutput(d, target, y).SquaredNorm()
				if all += power; q == target {
					wanted = power
				}
			}
			nearValue(t, "SCNR", wanted/(all-wanted+c.NoiseRadar*d.F.Col(target).SquaredNorm()), want)
		}
	})
}

func TestGradientMatchesGolden(t *testing.T) {
	eachGoldenCase(t, func(t *testing.T, c goldenCase, sys printed.System, x *isac.Point) {
		got, want := sys.PhiGradient(x, c.Penalty, c.Mu), c.Gradient.point()
		near(t, "W", got.W, want.W)
		near(t, "F", got.F, want.F)
		near(t, "Ptx", printed.Combiner(got.Ptx), printed.Combiner(want.Ptx))
		near(t, "Prx", printed.Combiner(got.Prx), printed.Combiner(want.Prx))
		near(t, "Pu", printed.Combiner(got.Pu), printed.Combiner(want.Pu))
		near(t, "a and b", cmat.Column(got.A, got.B), cmat.Column(want.A, want.B))
	})
}

func TestSmoothDoesNotOverflow(t *testing.T) {
	for z, want := range map[float64]float64{1e3: 1e3, -1e3: 0, 0: 1e-6 * math.Ln2} {
		nearValue(t, fmt.Sprintf("𝒮(%g)", z), printed.Smooth(z, 1e-6), want)
	}
}
