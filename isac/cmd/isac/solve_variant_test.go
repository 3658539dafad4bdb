package main

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/exchange"
)

type variantOutput struct {
	solveOutput
	variantReport
	Value      float64   `json:"objective_value"`
	SINRdB     []float64 `json:"sinr_db"`
	Scored     bool
	Truncation *truncationReport
}

var variantJSON = decodeSolve[variantOutput]

func orPanic[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// withNoisyEchoes returns the channel of seed 1 with noise on every G.
func withNoisyEchoes(s isac.Scenario) *isac.Channel {
	c, rng := orPanic(s.Draw(1)), rand.New(rand.NewPCG(1, 1))
	echoes := c.G()
	for q, g := range echoes {
		echoes[q] = cmat.Add(g, cmat.Scale(0.05, cmat.Gaussian(rng, g.Rows, g.Cols)))
	}
	return orPanic(isac.NewChannel(c.H(), echoes, s.Targets))
}

func TestVariantsSurviveCertify(t *testing.T) {
	folder := t.TempDir()
	for _, solver := range []string{"alm", "ep-lbfgs"} {
		for _, antennas := range []string{"--polarization elliptical", "--polarization-bits 2"} {
			want := variantJSON(t, folder, smallSolve+"--user-weights 4,1 --target-weights 1,2 --antenna-power-dbm 21 --hold pu=45 --out %d.mat --solver "+solver+" "+antennas)
			if gap := want.SINRdB[0] - want.SINRdB[1]; math.Abs(gap-isac.DB(4)) > 0.05 || math.Abs(float64(slices.Max(want.AntennaPowersW))/isac.Watts(21)-1) > 1e-3 {
				t.Errorf("%s %s: the users are %v dB apart, and the antennas send %v W", solver, antennas, gap, want.AntennaPowersW)
			}
			got := variantJSON(t, folder, "--certify %d.mat")
			if math.Abs(got.Value-want.Value) > 1e-9 || got.Status != want.Status || got.Scored || !slices.Equal(got.Held, []string{"pu"}) ||
				got.Polarization != want.Polarization || got.PolarizationBits != want.PolarizationBits {
				t.Errorf("%s %s: certified %+v, solved %+v", solver, antennas, got, want)
			}
		}
	}
	status, stdout, stderr := runSolve(t, folder, "--certify %d.mat --seed 2")
	for _, part := range []string{"Objective    db", "users 4,1; targets 1,2", "21 dBm per antenna", "Held         pu", "multiples of 45°", "only scored"} {
		if status != 0 || !strings.Contains(stdout, part) || strings.Contains(stdout+stderr, "alm") || strings.Contains(stderr, "solver") {
			t.Errorf("on another channel, want %q and no advice:\n%s%s", part, stdout, stderr)
		}
	}
}

func TestHoldTakesBlocksFromAFile(t *testing.T) {
	folder := t.TempDir()
	variantJSON(t, folder, smallSolve+"--solver alm --out %a.npz")
	variantJSON(t, folder, smallSolve+"--solver alm --seed 2 --hold ptx,F,prx=90 --hold-from %a.npz --out %b.npz")
	a, b := orPanic(exchange.ReadBlocks(filepath.Join(folder, "a.npz"))), orPanic(exchange.ReadBlocks(filepath.Join(folder, "b.npz")))
	if !slices.Equal(a.Ptx, b.Ptx) || !slices.Equal(a.F.Data, b.F.Data) || slices.Equal(a.Pu, b.Pu) || b.Prx[3] != isac.Polarized(math.Pi/2) {
		t.Errorf("held from %+v: %+v", a, b)
	}
}

func TestTruncationScoresOnTheFullEchoes(t *testing.T) {
	folder, s := t.TempDir(), isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter = 6, 4, 2, 2, 1
	orPanic(0, exchange.WriteChannel(filepath.Join(folder, "c.npz"), withNoisyEchoes(s)))
	full := variantJSON(t, folder, "--channel %c.npz --solver alm")
	if full.Truncation != nil || !strings.Contains(strings.Join(full.Warnings, ""), "--echo-rank") {
		t.Errorf("without truncation: %+v", full)
	}
	for _, flag := range []string{"--echo-rank 1", "--echo-threshold-db -0.01"} {
		got := variantJSON(t, folder, "--channel %c.npz --solver alm --out %d.npz "+flag)
		cut, again := got.Truncation, variantJSON(t, folder, "--certify %d.npz")
		if cut.RankFound[0] != 8 || cut.RankKept[0] != 1 || !(cut.EnergyDropped[0] > 0.01) || cut.Status != isac.Converged || len(got.Warnings)+len(again.Warnings) > 0 ||
			math.Abs(*again.MinSCNRdB-*got.MinSCNRdB) > 1e-9 || math.Abs(float64(cut.MinSCNRdB)-*got.MinSCNRdB) < 1e-3 {
			t.Errorf("%s: %+v, %+v; certified %+v", flag, got, cut, again)
		}
	}
	_, stdout, _ := runSolve(t, folder, "--channel %c.npz --echo-rank 2")
	for _, part := range []string{"G has rank 8; keeping 2", "stalled on the truncated G", "on the full G", "converged on the truncated G, min SINR"} {
		if !strings.Contains(stdout, part) {
			t.Errorf("no %q in\n%s", part, stdout)
		}
	}
}

func TestVariantsThatCannotWorkAreUsageErrors(t *testing.T) {
	folder := t.TempDir()
	variantJSON(t, folder, smallSolve+"--solver alm --polarization elliptical --out %e.npz")
	for line, want := range map[string]string{
		"--user-weights 1,2,3":                            "3 user weights for 2 users",
		"--target-weights 1,0":                            `weight 2 is "0"`,
		"--user-weights 1,1 --scheme sum":                 "takes no user weights",
		"--antenna-power-dbm NaN":                         "--antenna-power-dbm is NaN",
		"--antenna-power-dbm -90":                         "--antenna-power-dbm is -90",
		"--polarization circular":                         "choose from linear, elliptical",
		"--polarization elliptical --polarization-bits 1": "quantized polarizations are linear",
		"--polarization elliptical --scheme fp":           "optimizes no polarization",
		"--polarization-bits 17":                          "from 0 to 16",
		"--polarization-bits 1 --scheme ao":               "cannot switch antennas",
		"--hold w":                                        "choose from ptx, prx, pu, f",
		"--hold=":                                         "--hold is empty",
		"--hold ptx":                                      "needs values",
		"--hold pu=1,pu=2":                                "twice",
		"--hold f=3":                                      "filters have no angle",
		"--hold ptx=NaN":                                  "the angle must be",
		"--hold ptx=0 --scheme dp2":                       "already fixes Ptx",
		"--hold-from %e.npz":                              "needs --hold",
		"--hold ptx --hold-from %e.npz":                   "add --polarization elliptical",
		"--hold f --hold-from %e.npz --scheme dp2":        "F is 4×2",
		"--hold f --hold-from %e.npz --out %e.npz":        "would replace the input",
		"--hold ptx --hold-from @downlink.npy":            "has no Ptx",
		"--echo-rank 0":                                   "at least 1",
		"--echo-threshold-db 20":                          "below 0",
		"--echo-rank 2 --targets 0":                       "no targets",
		"--echo-rank 2 --certify %e.npz":                  "nothing is solved",
	} {
		if status, _, stderr := runSolve(t, folder, smallSolve+line); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, want %q in %s", line, status, want, stderr)
		}
	}
}

func TestCompareLeavesOutWhatWouldTakeLong(t *testing.T) {
	work := func(setting string, value float64, dense bool, scheme isac.Scheme) float64 {
		s := orPanic(isac.DefaultScenario().Set(setting, value))
		c := orPanic(s.Draw(1))
		if dense {
			c = withNoisyEchoes(s)
		}
		p := orPanic(isac.NewProblem(s, c, isac.WithScheme(scheme)))
		return expectedEvaluations(p) * evaluationCost(p)
	}
	switched := isac.PR()
	switched.PolarizationBits = 1
	if plain := work("antennas", 128, false, isac.PR()); plain > comparisonBudget {
		t.Errorf("the plain problem is left out: %g", plain)
	}
	for name, cost := range map[string]float64{
		"dense G": work("antennas", 32, true, isac.PR()), "ao": work("antennas", 128, false, isac.AO()),
		"switched": work("antennas", 128, false, switched), "high SNR": work("snr_db", 80, false, isac.PR()),
	} {
		if cost <= comparisonBudget {
			t.Errorf("%s is compared: %g", name, cost)
		}
	}
	for line, want := range map[string]bool{smallSolve: true, smallSolve + "--solver alm": false, "--antennas 128 --scheme ao --rounds 1 --steps 1": false} {
		if _, stdout, _ := runSolve(t, "", line); strings.Contains(stdout, "Compare      --solver alm") != want {
			t.Errorf("%s:\n%s", line, stdout)
		}
	}
}
