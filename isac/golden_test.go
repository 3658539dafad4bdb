package isac_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// goldenArray is a complex array of any rank, flattened.
type goldenArray []complex128

func (a *goldenArray) UnmarshalJSON(data []byte) error {
	var parts struct{ Re, Im json.RawMessage }
	if err := json.Unmarshal(data, &parts); err != nil {
		return err
	}
	var flat [2][]float64
	for i, nested := range []json.RawMessage{parts.Re, parts.Im} {
		list := "[" + strings.NewReplacer("[", "", "]", "").Replace(string(nested)) + "]"
		if err := json.Unmarshal([]byte(list), &flat[i]); err != nil {
			return err
		}
	}
	for i, re := range flat[0] {
		*a = append(*a, complex(re, flat[1][i]))
	}
	return nil
}

func (a goldenArray) matrices(rows, cols int) (all []cmat.Matrix) {
	for data := range slices.Chunk(a, rows*cols) {
		all = append(all, cmat.Matrix{Rows: rows, Cols: cols, Data: data})
	}
	return all
}

type goldenPoint struct {
	W, F         goldenArray
	Ptx, Prx, Pu []isac.Polarization
	A, B         float64
}

func (p goldenPoint) point() *isac.Point {
	return &isac.Point{A: p.A, B: p.B, Design: isac.Design{Ptx: p.Ptx, Prx: p.Prx, Pu: p.Pu,
		W: p.W.matrices(len(p.Ptx), len(p.W)/len(p.Ptx))[0], F: p.F.matrices(len(p.Prx), len(p.F)/len(p.Prx))[0]}}
}

// goldenCase holds values computed by automatic differentiation of the printed formulas.
type goldenCase struct {
	Mtx, Mrx, Lr, T     int
	P, Rho, Penalty, Mu float64
	NoiseUser           float64 `json:"noise_user"`
	NoiseRadar          float64 `json:"noise_radar"`
	UserPaths           struct {
		Theta   [][]float64
		Beta, J goldenArray
	} `json:"user_paths"`
	Objects struct {
		Theta   []float64
		Beta, J goldenArray
	}
	H, G            goldenArray
	Point, Gradient goldenPoint
	SINR, SCNR      []float64
	Phi             float64
	Rounds          []struct{ Phi, Violation, Penalty float64 }
}

func (c goldenCase) scenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.RadarStreams, s.Rho = c.Mtx, c.Mrx, c.Lr, c.Rho
	s.PowerDBm, s.UserNoiseDBm, s.RadarNoiseDBm = isac.DB(c.P)+30, isac.DB(c.NoiseUser)+30, isac.DB(c.NoiseRadar)+30
	return s
}

func (c goldenCase) scene() (scene isac.Scene) {
	paths := func(angles []float64, beta, j goldenArray) (all []isac.Path) {
		for i, angle := range angles {
			all = append(all, isac.Path{Angle: angle, Gain: beta[i], J: [2][2]complex128{{j[4*i], j[4*i+1]}, {j[4*i+2], j[4*i+3]}}})
		}
		return all
	}
	for k, angles := range c.UserPaths.Theta {
		scene.Users = append(scene.Users, paths(angles, c.UserPaths.Beta[k*len(angles):], c.UserPaths.J[4*k*len(angles):]))
	}
	objects := paths(c.Objects.Theta, c.Objects.Beta, c.Objects.J)
	scene.Targets, scene.Clutter = objects[:c.T], objects[c.T:]
	return scene
}

// overGolden runs each case on the channel from its paths, and on the one from its dense matrices.
func overGolden(t *testing.T, run func(t *testing.T, c goldenCase, p *isac.Problem)) {
	var cases []goldenCase
	if err := json.Unmarshal(must(os.ReadFile("testdata/golden.json")), &cases); err != nil || len(cases) != 4 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	for i, c := range cases {
		dense := must(isac.NewChannel(c.H.matrices(2, 2*c.Mtx), c.G.matrices(2*c.Mrx, 2*c.Mtx), c.T))
		for name, channel := range map[string]*isac.Channel{"paths": must(c.scenario().Channel(c.scene())), "dense": dense} {
			t.Run(fmt.Sprint(name, i), func(t *testing.T) { run(t, c, must(isac.NewProblem(c.scenario(), channel))) })
		}
	}
}

func TestGoldenChannels(t *testing.T) {
	overGolden(t, func(t *testing.T, c goldenCase, p *isac.Problem) {
		near(t, "H", parts(p.Channel().H()...), parts(cmat.Matrix{Data: c.H}), 1e-10)
		near(t, "G", parts(p.Channel().G()...), parts(cmat.Matrix{Data: c.G}), 1e-10)
	})
}

func TestGoldenMetricsAndPhi(t *testing.T) {
	overGolden(t, func(t *testing.T, c goldenCase, p *isac.Problem) {
		m := must(p.Metrics(&c.Point.point().Design))
		nearEach(t, "SINR", m.SINR, c.SINR, 1e-10)
		nearEach(t, "SCNR", m.SCNR, c.SCNR, 1e-10)
		nearEach(t, "φ", []float64{must(p.Phi(c.Point.point(), c.Penalty, c.Mu))}, []float64{c.Phi}, 1e-10)
	})
}

func TestGoldenGradient(t *testing.T) {
	overGolden(t, func(t *testing.T, c goldenCase, p *isac.Problem) {
		got, want := blocksOf(must(p.PhiGradient(c.Point.point(), c.Penalty, c.Mu))), blocksOf(c.Gradient.point())
		for name := range want {
			near(t, name, got[name], want[name], 1e-10)
		}
	})
}

func TestGoldenRounds(t *testing.T) {
	overGolden(t, func(t *testing.T, c goldenCase, p *isac.Problem) {
		from := &isac.Point{Design: c.Point.point().Design}
		r := must(isac.EPPRMGD{Rounds: 3, Steps: 5, Unguarded: true, From: from}.Solve(t.Context(), p))
		for i, want := range c.Rounds {
			got := r.Rounds[i]
			nearEach(t, "φ, violation, penalty", []float64{got.Merit, got.Violation, got.Penalty}, []float64{want.Phi, want.Violation, want.Penalty}, 1e-7)
		}
	})
}
