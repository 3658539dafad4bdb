package isac_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

// planarWideband has a 2×4 transmit array, a 2×3 receive array and 3 subcarriers.
var planarWideband = small.with(settings{"tx_antennas": 8, "rx_antennas": 6, "array_rows": 2, "subcarriers": 3})

func errorOf[T any](_ T, err error) error { return err }

func requireMessages(t *testing.T, errs map[string]error) {
	t.Helper()
	for want, err := range errs {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

// Stored trials name their channel by its seed, so these bits must never change. The test also runs
// on arm64.
func TestChannelBitsAreFrozen(t *testing.T) {
	for name, test := range map[string]struct {
		settings
		want uint64
	}{
		"paper":                   {small, 0xb3ce2bd2dc86bcf8},
		"paper, planar, wideband": {planarWideband, 0x32cb802901cafd4e},
		"cdl-c, linear":           {small.with(settings{"model": 3}), 0x7a626a044939a8c6},
		"cdl-a":                   {planarWideband.with(settings{"model": 1}), 0x3d6c57c8f2085dc3},
		"cdl-b":                   {planarWideband.with(settings{"model": 2}), 0xec76513c9bfc4b34},
		"cdl-c":                   {planarWideband.with(settings{"model": 3}), 0x8456330e5d484dad},
		"cdl-d":                   {planarWideband.with(settings{"model": 4}), 0x9cc2b31f5d9ad075},
		"cdl-e":                   {planarWideband.with(settings{"model": 5}), 0xa5839ec52f21ab59},
	} {
		c, hash := must(test.scenario().Draw(7)), fnv.New64a()
		for s := range c.Subcarriers() {
			if err := binary.Write(hash, binary.LittleEndian, parts(slices.Concat(c.Subcarrier(s).H(), c.Subcarrier(s).G())...)); err != nil {
				t.Fatal(err)
			}
		}
		if hash.Sum64() != test.want {
			t.Errorf("%s: H and G hash to %#x, want %#x", name, hash.Sum64(), test.want)
		}
	}
}

func TestEveryModelKeepsItsPathsAsSizesGrow(t *testing.T) {
	for model := range 6 {
		few := planarWideband.with(settings{"model": float64(model)})
		a := must(few.scenario().DrawScene(5))
		b := must(few.with(settings{"tx_antennas": 32, "array_rows": 4, "rx_antennas": 8, "users": 5, "targets": 4, "clutter": 3, "subcarriers": 7}).scenario().DrawScene(5))
		if !reflect.DeepEqual(a, isac.Scene{Users: b.Users[:3], Targets: b.Targets[:2], Clutter: b.Clutter[:2]}) {
			t.Errorf("model %d: the paths changed", model)
		}
		if paper := must(planarWideband.scenario().DrawScene(5)); !slices.Equal(a.Targets, paper.Targets) || !slices.Equal(a.Clutter, paper.Clutter) {
			t.Errorf("model %d: the targets or clutter sources are not those of the paper's model", model)
		}
		if slices.Equal(a.Users[0], a.Users[1]) || slices.Equal(a.Users[0], must(few.scenario().DrawScene(6)).Users[0]) {
			t.Errorf("model %d: two users or two seeds have the same paths", model)
		}
	}
}

func TestDelaysAndElevationsOfThePapersModel(t *testing.T) {
	narrow := settings{"antennas": 2, "users": 100, "paths": 200}
	flat := slices.Concat(must(narrow.scenario().DrawScene(3)).Users...)
	var delays, elevations []float64
	for i, p := range slices.Concat(must(narrow.with(settings{"array_rows": 2, "subcarriers": 2, "delay_spread_ns": 50}).scenario().DrawScene(3)).Users...) {
		delays, elevations = append(delays, p.DelayNs), append(elevations, p.Elevation)
		if p.DelayNs, p.Elevation = 0, 0; p != flat[i] {
			t.Fatalf("path %d differs from the paper's in more than its delay and elevation", i+1)
		}
	}
	nearEach(t, "delay: mean, standard deviation; elevation: least, largest, variance",
		[]float64{stat.Mean(delays, nil), stat.StdDev(delays, nil), slices.Min(elevations), slices.Max(elevations), stat.Variance(elevations, nil)},
		[]float64{50, 50, -math.Pi / 6, math.Pi / 6, math.Pi * math.Pi / 108}, 0.03)
	if correlation := stat.Correlation(delays, elevations, nil); math.Abs(correlation) > 0.03 {
		t.Errorf("the correlation of delays and elevations is %v", correlation)
	}
}

func TestTheCentreOfTheBandIsThePapersChannel(t *testing.T) {
	want := parts(must(small.scenario().Draw(2)).H()...)
	for name, c := range map[string]*isac.Channel{
		"one subcarrier":    must(small.with(settings{"subcarriers": 1, "delay_spread_ns": 300}).scenario().Draw(2)),
		"the middle of 5":   must(small.with(settings{"subcarriers": 5}).scenario().Draw(2)).Subcarrier(2),
		"no delay spread":   must(small.with(settings{"subcarriers": 4, "delay_spread_ns": 0}).scenario().Draw(2)).Subcarrier(3),
		"one row spelt out": must(small.with(settings{"array_rows": 1}).scenario().Draw(2)),
	} {
		if !slices.Equal(parts(c.H()...), want) {
			t.Errorf("%s: H differs", name)
		}
	}
}

// planarResponse returns A = a ⊗ I₂ from the definition.
func planarResponse(antennas, rows int, spacing float64, p isac.Path) cmat.Matrix {
	a := cmat.New(antennas, 1)
	for m := range a.Data {
		row, column := float64(m/(antennas/rows)), float64(m%(antennas/rows))
		a.Data[m] = cmplx.Rect(1, -2*math.Pi*spacing*(column*math.Cos(p.Elevation)*math.Sin(p.Angle)+row*math.Sin(p.Elevation)))
	}
	return cmat.Kron(a, cmat.Identity(2))
}

func TestWidebandPlanarChannelsFollowTheirDefinition(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		rows, subcarriers := rapid.IntRange(1, 3).Draw(r, "rows"), rapid.IntRange(1, 4).Draw(r, "subcarriers")
		s := settings{"users": 1, "targets": 1, "clutter": 0, "tx_antennas": float64(2 * rows), "rx_antennas": float64(3 * rows),
			"array_rows": float64(rows), "subcarriers": float64(subcarriers), "bandwidth_mhz": 30, "spacing": 0.4,
			"model": rapid.SampledFrom([]float64{0, 0, 0, 4}).Draw(r, "model")}.scenario()
		c := must(s.Draw(rapid.Uint64().Draw(r, "seed")))
		scene, _ := c.Scene()
		n := rapid.IntRange(0, subcarriers-1).Draw(r, "subcarrier")
		offsetHz, want := (float64(n)-float64(subcarriers-1)/2)*30e6/float64(subcarriers), cmat.New(2, 2*s.TxAntennas)
		for _, p := range scene.Users[0] {
			gain := p.Gain * cmplx.Rect(1/math.Sqrt(float64(len(scene.Users[0]))), -2*math.Pi*offsetHz*p.DelayNs*1e-9)
			want = cmat.Add(want, cmat.Scale(gain, cmat.Mul(cmat.FromRows(p.J[0][:], p.J[1][:]), planarResponse(s.TxAntennas, rows, 0.4, p).T())))
		}
		near(t, "H", parts(c.Subcarrier(n).H()...), parts(want), 1e-11)
		p := scene.Targets[0]
		G := cmat.Mul(planarResponse(s.RxAntennas, rows, 0.4, p), cmat.Scale(p.Gain, cmat.FromRows(p.J[0][:], p.J[1][:])), planarResponse(s.TxAntennas, rows, 0.4, p).T())
		near(t, "G", parts(c.Subcarrier(n).G()...), parts(G), 1e-12)

		own, _ := c.Subcarrier(n).Scene()
		s.Subcarriers = 0
		near(t, "H from the subcarrier's own scene", parts(must(s.Channel(own)).H()...), parts(want), 1e-11)
		if c.EchoRank() != 2 || c.EchoesVary() {
			r.Errorf("the echoes have rank %d; do they vary: %v", c.EchoRank(), c.EchoesVary())
		}
	})
}

func TestBadModelsAndPathsAreErrors(t *testing.T) {
	s := small.scenario()
	changed := func(change func(*isac.Scene)) error {
		return errorOf(s.DrawWith(func(s isac.Scenario, seed uint64) (isac.Scene, error) {
			scene, err := s.DrawScene(seed)
			change(&scene)
			return scene, err
		}, 1))
	}
	noBandwidth, huge := s, s
	noBandwidth.Subcarriers = 4
	huge.TxAntennas, huge.Users, huge.Subcarriers, huge.BandwidthMHz = 256, 32, 5000, 100
	requireMessages(t, map[string]error{
		"model is nil":                          errorOf(s.DrawWith(nil, 1)),
		"seed 3: no data":                       errorOf(s.DrawWith(func(isac.Scenario, uint64) (isac.Scene, error) { return isac.Scene{}, errors.New("no data") }, 3)),
		"returned 1 users":                      changed(func(scene *isac.Scene) { scene.Users = scene.Users[:1] }),
		"target 2: the elevation is 20":         changed(func(scene *isac.Scene) { scene.Targets[1].Elevation = 20 }),
		"user 3, path 1: the delay is NaN":      changed(func(scene *isac.Scene) { scene.Users[2][0].DelayNs = math.NaN() }),
		"does not divide the 10 transmit":       errorOf(small.with(settings{"array_rows": 3}).scenario().Draw(1)),
		"bandwidth_mhz is 0 with 4 subcarriers": errorOf(noBandwidth.Draw(1)),
		"would fit":                             errorOf(huge.Draw(1)),
	})
}

// A user's own model replaces a part of the built-in one. Here every user has a single path.
func ExampleChannelModel() {
	singlePath := func(s isac.Scenario, seed uint64) (isac.Scene, error) {
		scene, err := s.DrawScene(seed)
		for k, paths := range scene.Users {
			scene.Users[k] = paths[:1]
		}
		return scene, err
	}
	scenario, _ := isac.DefaultScenario().Set("subcarriers", 4)
	channel, _ := scenario.DrawWith(singlePath, 1)
	scene, _ := channel.Scene()
	fmt.Println(channel.Subcarriers(), "subcarriers,", len(scene.Users[0]), "path")
	// Output: 4 subcarriers, 1 path
}

// A CDL-C channel of 3GPP TR 38.901 on 4×8 planar arrays, with 16 subcarriers in 100 MHz.
func ExampleScenario_Draw_cdl() {
	scenario := isac.DefaultScenario()
	scenario.Model, scenario.ArrayRows = "cdl-c", 4
	scenario.Subcarriers, scenario.BandwidthMHz, scenario.DelaySpreadNs = 16, 100, 100
	channel, _ := scenario.Draw(1)
	scene, _ := channel.Scene()
	H := channel.Subcarrier(0).H()
	fmt.Printf("%d rays for each user; H is %d×%d on each of %d subcarriers\n", len(scene.Users[0]), H[0].Rows, H[0].Cols, channel.Subcarriers())
	// Output: 480 rays for each user; H is 2×64 on each of 16 subcarriers
}
