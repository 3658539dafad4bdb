package isac

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestCDLTablesEqualAnIndependentCopy(t *testing.T) {
	for model, table := range cdlTables {
		text, err := os.ReadFile("../../shared/outside/tr38901-cdl/" + strings.ToUpper(model) + ".json")
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("the copy of the tables is not present")
		}
		var other struct {
			LOS                      int
			CASD, CZSD, XPR          float64
			Delays, Powers, AOD, ZOD []float64
		}
		if err := errors.Join(err, json.Unmarshal(text, &other)); err != nil {
			t.Fatal(err)
		}
		var rows []cdlRow
		for i, delay := range other.Delays {
			rows = append(rows, cdlRow{delay, other.Powers[i], other.AOD[i], other.ZOD[i]})
		}
		if !slices.Equal(table.rows, rows) || table.lineOfSight != (other.LOS == 1) ||
			table.azimuthSpread != other.CASD || table.zenithSpread != other.CZSD || table.crossPolarRatioDB != other.XPR {
			t.Errorf("%s is %+v, and the copy is %+v", model, table, other)
		}
	}
}

func TestRayOffsetsHaveUnitSpread(t *testing.T) {
	var sum, squares float64
	for ray := range raysPerCluster {
		sum, squares = sum+rayOffset(ray), squares+rayOffset(ray)*rayOffset(ray)
	}
	if sum != 0 || math.Abs(squares/raysPerCluster-1) > 1e-4 {
		t.Errorf("the offsets sum to %v, and their mean square is %v", sum, squares/raysPerCluster)
	}
}

// cdlScenario has 256 users, a 2×2 array, and subcarriers 2 MHz apart.
func cdlScenario(model string) Scenario {
	s := DefaultScenario()
	s.Model, s.Users, s.Targets, s.Clutter, s.TxAntennas, s.RxAntennas, s.ArrayRows = model, 256, 0, 0, 4, 4, 2
	s.Subcarriers, s.BandwidthMHz, s.DelaySpreadNs = 2, 4, 100
	return s
}

// cdlClosedForms returns the second and fourth moments of H for cdlScenario. It averages over all
// pairings of the ray offsets, and over the user's azimuth by the midpoint rule.
func cdlClosedForms(table cdlTable) map[string]complex128 {
	const degree, azimuths = math.Pi / 180, 40
	total := 0.0
	for _, row := range table.rows {
		total += math.Pow(10, row.powerDB/10)
	}
	want := map[string]complex128{"co-polar power": 1, "fourth moment": 2, "HH with VV": 0, "HH with HV": 0}
	for i, row := range table.rows {
		power, rays, spread := math.Pow(10, row.powerDB/10)/total, 20.0, 1.0
		if i == 0 && table.lineOfSight {
			rays, spread, want["HH with VV"] = 1, 0, complex(power, 0) // K/(K+1), and positive because J is the identity
		} else {
			want["cross-polar power"] += complex(power*math.Pow(10, -table.crossPolarRatioDB/10), 0)
		}
		want["fourth moment"] -= complex(power*power/rays, 0)
		want["next subcarrier"] += cmplx.Rect(power, -2*math.Pi*2e6*row.delay*100e-9)
		for zenithRay := range 20 {
			zenith := (row.zenith + spread*table.zenithSpread*rayOffset(zenithRay)) * degree
			want["next row"] += cmplx.Rect(power/20, -math.Pi*math.Cos(zenith))
			for j := range 20 * azimuths {
				azimuth := row.azimuth + spread*table.azimuthSpread*rayOffset(j%20) + 120*(float64(j/20)+0.5)/azimuths - 60
				want["next column"] += cmplx.Rect(power/(400*azimuths), -math.Pi*math.Sin(zenith)*math.Sin(azimuth*degree))
			}
		}
	}
	return want
}

func TestCDLMomentsAreTheClosedForms(t *testing.T) {
	for model, table := range cdlTables {
		samples := map[string][]complex128{} // one for each user, so they are independent
		for seed := range uint64(4) {
			c, err := cdlScenario(model).Draw(seed)
			if err != nil {
				t.Fatal(err)
			}
			next := c.Subcarrier(1).H()
			for k, h := range c.Subcarrier(0).H() {
				hh, vv := h.At(0, 0), h.At(1, 1)
				copolar := func(otherHH, otherVV complex128) complex128 {
					return (otherHH*cmplx.Conj(hh) + otherVV*cmplx.Conj(vv)) / 2
				}
				for name, value := range map[string]complex128{
					"co-polar power":    copolar(hh, vv),
					"cross-polar power": (h.At(0, 1)*cmplx.Conj(h.At(0, 1)) + h.At(1, 0)*cmplx.Conj(h.At(1, 0))) / 2,
					"fourth moment":     complex(math.Pow(cmplx.Abs(hh), 4)+math.Pow(cmplx.Abs(vv), 4), 0) / 2,
					"HH with VV":        vv * cmplx.Conj(hh),
					"HH with HV":        h.At(0, 1) * cmplx.Conj(hh),
					"next subcarrier":   copolar(next[k].At(0, 0), next[k].At(1, 1)),
					"next column":       copolar(h.At(0, 2), h.At(1, 3)),
					"next row":          copolar(h.At(0, 4), h.At(1, 5)),
				} {
					samples[name] = append(samples[name], value)
				}
			}
		}
		for name, want := range cdlClosedForms(table) {
			var mean complex128
			n, variance := float64(len(samples[name])), 0.0
			for _, z := range samples[name] {
				mean += z / complex(n, 0)
			}
			for _, z := range samples[name] {
				variance += math.Pow(cmplx.Abs(z-mean), 2) / (n - 1)
			}
			if standardError := math.Sqrt(variance / n); !(cmplx.Abs(mean-want) <= 3.5*standardError && standardError < 0.06*max(1, cmplx.Abs(want))) {
				t.Errorf("%s, %s: %.3f with a standard error of %.3f, want %.3f", model, name, mean, standardError, want)
			}
		}
	}
}

func TestCDLRaysHaveTheDelaySpreadAndKFactorOfTheStandard(t *testing.T) {
	for model, want := range map[string]struct {
		rays                int
		spreadNs, kFactorDB float64 // K of the first cluster
	}{"cdl-a": {460, 100, 0}, "cdl-b": {460, 100, 0}, "cdl-c": {480, 100, 0}, "cdl-d": {261, 99.4, 13.3}, "cdl-e": {281, 100, 22}} {
		s := cdlScenario(model)
		s.Users = 1
		scene, err := s.DrawScene(1)
		if err != nil {
			t.Fatal(err)
		}
		rays := scene.Users[0]
		var total, mean, square, undelayed float64
		for _, ray := range rays {
			power := math.Pow(cmplx.Abs(ray.Gain*ray.J[0][0]), 2) / float64(len(rays))
			total, mean, square = total+power, mean+power*ray.DelayNs, square+power*ray.DelayNs*ray.DelayNs
			if ray.DelayNs == 0 {
				undelayed += power
			}
		}
		if spread := math.Sqrt(square - mean*mean); len(rays) != want.rays || math.Abs(total-1) > 1e-12 || math.Abs(spread-want.spreadNs) > 0.05 {
			t.Errorf("%s: %d rays of total power %v with an RMS delay spread of %v ns, want %+v", model, len(rays), total, spread, want)
		}
		direct := math.Pow(cmplx.Abs(rays[0].Gain), 2) / float64(len(rays))
		if k := DB(direct / (undelayed - direct)); want.kFactorDB > 0 && math.Abs(k-want.kFactorDB) > 1e-9 {
			t.Errorf("%s: the K-factor is %v dB, want %v dB", model, k, want.kFactorDB)
		}
	}
}

// Each zenith offset must occur once in a cluster, and be independent of the azimuth offset.
func TestCDLOffsetsArePairedAtRandom(t *testing.T) {
	scene, err := cdlScenario("cdl-c").DrawScene(1)
	if err != nil {
		t.Fatal(err)
	}
	table, correlation := cdlTables["cdl-c"], 0.0
	for _, rays := range scene.Users {
		squares := 0.0
		for i, ray := range rays[:raysPerCluster] {
			offset := (90 - ray.Elevation*180/math.Pi - table.rows[0].zenith) / table.zenithSpread
			squares += offset * offset
			correlation += offset * rayOffset(i) / float64(raysPerCluster*len(scene.Users))
		}
		if math.Abs(squares/raysPerCluster-1) > 1e-4 {
			t.Fatalf("the mean square of a cluster's zenith offsets is %v", squares/raysPerCluster)
		}
	}
	if math.Abs(correlation) > 0.05 {
		t.Errorf("the correlation of the azimuth and zenith offsets is %v", correlation)
	}
}

// BenchmarkCDL compares generating a default-size CDL-C realization of 16 subcarriers with solving
// one of those subcarriers.
func BenchmarkCDL(b *testing.B) {
	s := DefaultScenario()
	s.Model, s.Subcarriers, s.BandwidthMHz, s.DelaySpreadNs = "cdl-c", 16, 100, 100
	var problems [10]*Problem
	for seed := range problems {
		c, err := s.Draw(uint64(seed))
		if err != nil {
			b.Fatal(err)
		}
		if problems[seed], err = NewProblem(s, c.Subcarrier(8)); err != nil {
			b.Fatal(err)
		}
	}
	b.Run("generate 16 subcarriers", func(b *testing.B) {
		for seed := uint64(0); b.Loop(); seed++ {
			if _, err := s.Draw(seed); err != nil {
				b.Fatal(err)
			}
		}
	})
	overSolvers(b, "solve one subcarrier", func(b *testing.B, solver Solver) {
		benchmarkProblems(b, solver, func(seed uint64) *Problem { return problems[seed] })
	})
}
