package isac_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func sceneOf(changes settings, seed uint64) isac.Scene {
	scene, _ := changes.problem(seed).Channel().Scene()
	return scene
}

// Stored trials name their channel by its seed, so these values must never change.
func TestDrawIsFrozen(t *testing.T) {
	scene := sceneOf(paper, 1)
	var got []float64
	for _, p := range []isac.Path{scene.Users[7][5], scene.Targets[0], scene.Clutter[7]} {
		got = append(got, p.Angle, real(p.Gain), imag(p.J[0][1]))
	}
	nearEach(t, "paths of seed 1", got, []float64{
		-1.311789519958593, -0.08697515737226205, 0.12949281591576928,
		-0.8102221600254835, 0.6939676389135011, -0.29122235422218506,
		0.7111147298703525, 0.487769055386787, -0.11905308889183587}, 1e-13)
}

func TestDrawsNest(t *testing.T) {
	few, many := sceneOf(small, 5), sceneOf(settings{"antennas": 64, "users": 16, "targets": 32, "paths": 9}, 5)
	for k, paths := range few.Users {
		if !slices.Equal(paths, many.Users[k][:len(paths)]) {
			t.Errorf("user %d differs", k)
		}
	}
	if !slices.Equal(few.Targets, many.Targets[:2]) || !slices.Equal(few.Clutter, many.Clutter[:2]) {
		t.Error("targets or clutter differ")
	}
	if reflect.DeepEqual(few, sceneOf(small, 6)) {
		t.Error("two seeds give one scene")
	}
}

func TestDrawHasThePapersDistributions(t *testing.T) {
	var angles, powers, squares, phases []float64
	for _, p := range slices.Concat(sceneOf(settings{"antennas": 1, "users": 100, "paths": 400}, 3).Users...) {
		angles, powers = append(angles, p.Angle), append(powers, math.Pow(cmplx.Abs(p.Gain), 2))
		squares, phases = append(squares, real(p.Gain*p.Gain)+1), append(phases, real(p.J[0][0]*cmplx.Conj(p.J[1][1]))+1)
		nearEach(t, "leakage", []float64{math.Pow(cmplx.Abs(p.J[0][1]/p.J[0][0]), 2)}, []float64{0.1}, 1e-12)
	}
	nearEach(t, "angle: low, high, variance", []float64{slices.Min(angles), slices.Max(angles), stat.Variance(angles, nil)},
		[]float64{-math.Pi / 2, math.Pi / 2, math.Pi * math.Pi / 12}, 0.02)
	nearEach(t, "E|β|², var|β|², 1 + Eβ², 1 + phase correlation",
		[]float64{stat.Mean(powers, nil), stat.Variance(powers, nil), stat.Mean(squares, nil), stat.Mean(phases, nil)}, []float64{1, 1, 1, 1}, 0.05)
}

// denseChannel has echoes of the given ranks, with two targets first.
func denseChannel(tx, rx int, ranks ...int) *isac.Channel {
	r := rand.New(rand.NewPCG(7, 0))
	var G []cmat.Matrix
	for _, rank := range ranks {
		G = append(G, cmat.Mul(cmat.Gaussian(r, 2*rx, rank), cmat.Gaussian(r, rank, 2*tx)))
	}
	return must(isac.NewChannel([]cmat.Matrix{cmat.Gaussian(r, 2, 2*tx), cmat.Gaussian(r, 2, 2*tx)}, G, 2))
}

func TestChannelsShareNothingWithTheCaller(t *testing.T) {
	scene := sceneOf(small, 1)
	c := must(small.scenario().Channel(scene))
	before := parts(c.H()...)
	scene.Users[0][0].Gain, c.H()[0].Data[0] = 9, 9
	if kept, _ := c.Scene(); kept.Users[0][0].Gain == 9 || !slices.Equal(parts(c.H()...), before) {
		t.Error("the channel changed")
	}
}

func TestRoundedEchoesKeepTheirLowRank(t *testing.T) {
	p := settings{"antennas": 80, "users": 1, "targets": 1, "clutter": 0}.problem(1)
	for name, round := range map[string]func(complex128) complex128{
		"single":         func(z complex128) complex128 { return complex128(complex64(z)) },
		"single, scaled": func(z complex128) complex128 { return complex128(complex64(z/0.9)) * 0.9 },
		"ten decimals": func(z complex128) complex128 {
			return complex(math.Round(real(z)*1e10), math.Round(imag(z)*1e10)) / 1e10
		},
	} {
		G := p.Channel().G()
		for i, z := range G[0].Data {
			G[0].Data[i] = round(z)
		}
		rounded := must(isac.NewProblem(p.Scenario(), must(isac.NewChannel(p.Channel().H(), G, 1))))
		if rank := rounded.Channel().EchoRank(); rank > 4 {
			t.Errorf("%s: rank %d", name, rank)
		}
		nearEach(t, name, must(rounded.Metrics(p.Start())).SCNR, must(p.Metrics(p.Start())).SCNR, 1e-5)
	}
}
