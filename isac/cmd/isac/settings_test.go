package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/property"
)

// stated holds settings by name, written as on the command line.
type stated map[string]string

func (s stated) flags() (words []string) {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		words = append(words, "--"+strings.ReplaceAll(name, "_", "-")+"="+s[name])
	}
	return words
}

func (s stated) toml() (text string) {
	for name, value := range s {
		if _, err := strconv.ParseFloat(value, 64); strings.Contains(value, ",") {
			value = "[" + value + "]"
		} else if err != nil && value != "true" {
			value = strconv.Quote(value)
		}
		text += name + " = " + value + "\n"
	}
	return text
}

// inGo builds the sweep from the exported fields alone, without the code that the other routes share.
func (s stated) inGo(scheme string) experiment.Sweep {
	number := func(otherwise float64, names ...string) float64 {
		for _, name := range names {
			if v, err := strconv.ParseFloat(s[name], 64); err == nil {
				return v
			}
		}
		return otherwise
	}
	count := func(otherwise float64, names ...string) int { return int(number(otherwise, names...)) }
	nmse := func(name string) float64 {
		if dB := number(math.NaN(), name, "nmse_db"); !math.IsNaN(dB) {
			return num.FromDB(dB)
		}
		return 0
	}
	noise := number(20, "user_noise_dbm", "noise_dbm")
	sweep := experiment.Sweep{
		Scenario: isac.Scenario{
			TxAntennas: count(0, "antennas"), RxAntennas: count(0, "rx_antennas", "antennas"), Users: count(0, "users"), Targets: count(0, "targets"),
			Clutter: count(0, "clutter"), RadarStreams: count(0, "radar_streams"), Paths: count(6, "paths"), Spacing: 0.5, Chi: number(0.1, "chi"),
			PowerDBm: number(noise+number(30-noise, "snr_db"), "power_dbm"), UserNoiseDBm: noise, RadarNoiseDBm: number(20, "noise_dbm"),
			Rho: number(0.5, "rho"), Model: s["model"], ArrayRows: count(0, "array_rows"), Subcarriers: count(0, "subcarriers"),
			BandwidthMHz: number(100, "bandwidth_mhz"), DelaySpreadNs: number(100, "delay_spread_ns"),
		},
		Schemes: []isac.Scheme{orPanic(isac.SchemeByName(scheme))}, Trials: 1,
		Objective:  isac.Objective{Kind: isac.ObjectiveKind(s["objective"]), MinSINRdB: number(0, "min_sinr_db"), MinSCNRdB: number(0, "min_scnr_db")},
		Elliptical: s["polarization"] == "elliptical", PolarizationBits: count(0, "polarization_bits"),
		NMSE: experiment.NMSE{Users: nmse("user_nmse_db"), Echoes: nmse("echo_nmse_db")}, Robust: s["robust"] == "true",
		Wideband: experiment.Wideband{Design: experiment.WidebandDesign(s["wideband_design"]), DesignSubcarriers: count(0, "design_subcarriers"), NewFading: s["new_fading"] == "true"},
	}
	if s["objective"] == "" && s["min_sinr_db"] != "" {
		sweep.Objective.Kind = isac.KindFloor
	}
	if s["antenna_power_dbm"] != "" {
		sweep.Variant.AntennaPowerDBm = new(number(0, "antenna_power_dbm"))
	}
	if s["user_weights"] != "" {
		orPanic(0, json.Unmarshal([]byte("["+s["user_weights"]+"]"), &sweep.Variant.UserWeights))
	}
	return sweep
}

// randomSettings draws a small problem. About one in four has a value out of range, or a contradiction.
func randomSettings(t *rapid.T) stated {
	s := stated{}
	for i, choices := range [][]string{
		{"antennas=4", "antennas=2"}, {"users=2"}, {"targets=1", "targets=2"}, {"clutter=0", "clutter=1"}, {"radar_streams=1"},
		{"rx_antennas=2", "rx_antennas=6"}, {"paths=2"}, {"chi=0", "chi=0.4"}, {"model=paper", "model=cdl-c", "model=cdl-d"},
		{"array_rows=1", "array_rows=2", "array_rows=2", "array_rows=3"}, {"subcarriers=2", "subcarriers=3", "subcarriers=1"},
		{"bandwidth_mhz=20"}, {"delay_spread_ns=0", "delay_spread_ns=300"}, {"power_dbm=27", "snr_db=3.1"}, {"noise_dbm=17"}, {"user_noise_dbm=18.5"},
		{"rho=0.2", "rho=1.5", "objective=db", "objective=linear rho=0.7", "min_sinr_db=-8", "objective=power min_sinr_db=-8 min_scnr_db=-9"},
		{"user_weights=2,1", "user_weights=1,3", "user_weights=2,1,1"}, {"antenna_power_dbm=24"},
		{"polarization=elliptical", "polarization_bits=2", "polarization=linear polarization_bits=1", "polarization=elliptical polarization_bits=1"},
		{"nmse_db=-10", "user_nmse_db=-5 robust=true", "nmse_db=-10 echo_nmse_db=-20 robust=true", "robust=true"},
		{"design_subcarriers=1", "wideband_design=middle", "new_fading=true"},
	} {
		const sizes = 5 // The first groups are always stated.
		if i < sizes || rapid.IntRange(0, 3).Draw(t, "stated") == 3 {
			for pair := range strings.FieldsSeq(rapid.SampledFrom(choices).Draw(t, "choice")) {
				name, value, _ := strings.Cut(pair, "=")
				s[name] = value
			}
		}
	}
	return s
}

// An outcome is a trial's two minima with all their digits, or refused.
type outcome string

const refused outcome = "refused"

func minima(sinr, scnr float64) outcome {
	if math.IsNaN(sinr) {
		return refused // The constraints cannot be met, so the trial failed.
	}
	return outcome(fmt.Sprint(sinr, " and ", scnr))
}

func commandOutput(t *testing.T, args ...string) (stdout string, ok bool) {
	var out, log strings.Builder
	ok = execute(t.Context(), args, &out, &log) == 0
	return out.String(), ok
}

func solveOutcome(t *testing.T, args ...string) outcome {
	out, ok := commandOutput(t, append([]string{"solve", "--json"}, args...)...)
	var report solveOutput
	if !ok || json.Unmarshal([]byte(out), &report) != nil {
		return refused
	}
	return minima(*report.MinSINRdB, *report.MinSCNRdB)
}

// storedOutcome reads a trial with 'isac table', which finds it only if the key is the same.
func storedOutcome(t *testing.T, data, file string, flags ...string) outcome {
	out, ok := commandOutput(t, append([]string{"table", file, "--data", data, "--per-trial"}, flags...)...)
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if !ok || err != nil || len(rows) != 2 {
		return refused
	}
	column := func(name string) float64 {
		v, err := strconv.ParseFloat(rows[1][slices.Index(rows[0], name)], 64)
		if err != nil {
			return math.NaN()
		}
		return v
	}
	return minima(column("min_sinr_db"), column("min_scnr_db"))
}

func TestSettingsGiveTheSameTrialOnEveryRoute(t *testing.T) {
	seen := map[bool]int{}
	property.Check(t, func(rt *rapid.T) {
		all, scheme := randomSettings(rt), rapid.SampledFrom([]string{"pr", "dp1"}).Draw(rt, "scheme")
		// Some settings go into a file and the others into flags. The file has the shorthands, because a
		// shorthand in a flag would override the file's specific setting.
		inFile, inFlags := stated{"users": "3"}, stated{"users": all["users"]}
		for _, name := range slices.Sorted(maps.Keys(all)) {
			switch {
			case name == "users":
			case slices.Contains([]string{"antennas", "nmse_db", "objective"}, name), name == "noise_dbm" && all["user_noise_dbm"] != "":
				inFile[name] = all[name]
			case strings.HasPrefix(name, "polarization") || rapid.Bool().Draw(rt, "as a flag"):
				inFlags[name] = all[name]
			default:
				inFile[name] = all[name]
			}
		}
		data, head := t.TempDir(), "trials = 1\nschemes = '"+scheme+"'\n"
		got := map[string]outcome{"Go": refused}
		if results, err := (experiment.Store{Dir: data}).Run(t.Context(), all.inGo(scheme), experiment.Options{Workers: 1}); err == nil {
			trial := results.Series[0].Trials[0]
			got["Go"] = minima(trial.MinSINRdB, trial.MinSCNRdB)
		}
		got["solve"] = solveOutcome(t, append(all.flags(), "--scheme", scheme)...)
		got["solve with a file"] = solveOutcome(t, append(inFlags.flags(), "--scheme", scheme, "--scenario", writeSweep(t, inFile.toml()))...)
		for route, args := range map[string][]string{
			"sweep file":           {writeSweep(t, head+all.toml())},
			"sweep flags":          append([]string{writeSweep(t, head)}, all.flags()...),
			"sweep file and flags": append([]string{writeSweep(t, head+inFile.toml())}, inFlags.flags()...),
		} {
			if got["Go"] == refused { // Otherwise the trial is already stored, under the key that this route must find.
				commandOutput(t, append([]string{"sweep", "--data", data}, args...)...)
			}
			got[route] = storedOutcome(t, data, args[0], args[1:]...)
		}
		for route := range got {
			if got[route] != got["Go"] {
				rt.Fatalf("%v under %s: %v", all.flags(), scheme, got)
			}
		}
		seen[got["Go"] == refused]++
	})
	if seen[true] < 2 || seen[false] < 10 {
		t.Errorf("%d cases were refused and %d solved: the test needs both kinds", seen[true], seen[false])
	}
}

// storedScenario runs a sweep of one series and returns the scenario in its key.
func storedScenario(t *testing.T, text string, flags ...string) isac.Scenario {
	t.Helper()
	data := t.TempDir()
	expectExit(t, 0, slices.Concat([]string{"sweep", writeSweep(t, text), "--data", data, "--trials", "1", "--schemes", "pr"}, strings.Fields(smallSolve), flags)...)
	var key struct{ Scenario isac.Scenario }
	orPanic(0, json.Unmarshal(orPanic(os.ReadFile(orPanic(filepath.Glob(data + "/*-pr-*.json"))[0])), &key))
	return key.Scenario
}

func TestAStatedSNRFollowsTheNoiseFlag(t *testing.T) {
	const file = "[scenario]\nsnr_db = 10"
	if got := storedScenario(t, file, "--noise-dbm", "0").PowerDBm; got != 10 {
		t.Errorf("10 dB above 0 dBm is %g dBm", got)
	}
	if got := storedScenario(t, file, "--noise-dbm", "0", "--power-dbm", "30").PowerDBm; got != 30 {
		t.Errorf("--power-dbm 30 gives %g dBm", got)
	}
}

func TestASpelledOutDefaultKeepsTheKey(t *testing.T) {
	plain := storedScenario(t, "name = 'a'")
	if got := storedScenario(t, "model = 'Paper'", "--subcarriers=1", "--array-rows=1", "--bandwidth-mhz=100"); got != plain {
		t.Errorf("%+v, want %+v", got, plain)
	}
}

func TestASweepFileIsValidatedAfterTheFlags(t *testing.T) {
	data := t.TempDir()
	weights := writeSweep(t, "user_weights = [2,1,1,1]\n[solver_settings]\nrounds = 1")
	expectExit(t, 0, onDrive("sweep --trials 1", weights, "--data", data)...)
	if _, log := expectExit(t, 1, "sweep", weights, "--data", data); !strings.Contains(log, "quick.toml") || !strings.Contains(log, "4 user weights for 8 users") {
		t.Errorf("without the channel file: %s", log)
	}
	floor := []string{"sweep", writeSweep(t, "min_sinr_db = 0\ntrials = 1\n[solver_settings]\nrounds = 1"), "--data", data}
	floor = append(floor, strings.Fields(smallSolve)...)
	for schemes, want := range map[string]string{"": "6 trials to solve", "wop-tilted": "1 trials to solve"} {
		if _, log := expectExit(t, 0, append(floor, "--schemes="+schemes)...); !strings.Contains(log, want) {
			t.Errorf("--schemes=%s: %s", schemes, log)
		}
	}
	expectExit(t, 2, append(floor, "--schemes=sum")...)
}

func TestSettingsWithoutEffect(t *testing.T) {
	slurm := []string{"slurm", "--shards=1", "--isac=isac", "--data", t.TempDir()}
	for text, want := range map[string]string{
		"setting = 'rho'\nvalues = [0.2, 0.8]\nmin_sinr_db = 0":   "rho has no effect under an objective with a minimum",
		"setting = 'rho'\nvalues = [0.2, 0.8]\ntargets = 0":       "rho has no effect without both",
		"setting = 'delay_spread_ns'\nvalues = [0, 10]":           "no effect with one subcarrier",
		"setting = 'paths'\nvalues = [1, 2]\nmodel = 'cdl-a'":     "no effect in the model cdl-a",
		"setting = 'min_sinr_db'\nvalues = [0]\nobjective = 'db'": "leave the objective out",
		"setting = 'min_scnr_db'\nvalues = [0]":                   `needs the objective "power"`,
		"setting = 'robust'\nvalues = [false, true]":              "robust = true: robust needs the size",
		"objective = 'power'\nmin_sinr_db = 0":                    "min-scnr-db",
		"setting = 'nmse_db'\nvalues = [0]\necho_nmse_db = -10":   "line 3: echo_nmse_db cannot be set",
		"setting = 'model'\nvalues = ['paper', 'cdl-f']":          `line 2: unknown model "cdl-f"`,
		"rho = [0.1, 0.2]":                                      "use the keys setting and values",
		"rho = 0.1\n[scenario]\nrho = 0.2":                      "line 3: rho is given twice",
		"setting = 'antennas'\nvalues = [8, 6]\narray_rows = 4": "antennas = 6: array_rows is 4",
	} {
		var out, log strings.Builder
		if execute(t.Context(), append(slurm, writeSweep(t, text)), &out, &log) == 0 || !strings.Contains(log.String(), want) {
			t.Errorf("%q: want %q in %s", text, want, &log)
		}
	}
	for line, want := range map[string]string{
		"all --min-sinr-db 0":           "leaving out sweep tradeoff",
		"snr --bandwidth-mhz 20":        "--bandwidth-mhz has no effect with one subcarrier",
		"snr --model cdl-b --paths 3":   "--paths has no effect in the model cdl-b",
		"users --model cdl-b --chi 0.3": "when the array has finished",
	} {
		if _, log := expectExit(t, 0, append(slurm, strings.Fields(line)...)...); !strings.Contains(strings.SplitN(log, "\n", 2)[0], want) {
			t.Errorf("%s: want %q first in %s", line, want, log)
		}
	}
}
