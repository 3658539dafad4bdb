package experiment

import (
	"cmp"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"example.com/polarisac/isac"
)

func readSweepText(t *testing.T, text string) (Sweep, error) {
	path := filepath.Join(t.TempDir(), "mine.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return ReadSweep(path)
}

func TestExampleSweepFile(t *testing.T) {
	scenario := isac.DefaultScenario()
	scenario.TxAntennas, scenario.RxAntennas, scenario.Users, scenario.Targets, scenario.Clutter = 16, 16, 4, 4, 4
	want := Sweep{
		Name: "leakage", Scenario: scenario, Setting: "chi", Values: []float64{0, 0.1, 0.5, 1},
		Schemes: []isac.Scheme{isac.PR(), isac.WOP(), isac.FP()}, Solver: isac.ALM{Starts: 2}, Trials: 10,
	}
	if got := must(ReadSweep("../../data/sweeps/leakage.toml")); !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, want %+v", got, want)
	}
}

func TestSweepFileAsWindowsSavesIt(t *testing.T) {
	got := must(readSweepText(t, "\ufeffSetting = \"SNR dB\"\r\nValues = 3\r\nSchemes = \"DP2\"\r\nSolver = \"EP_PRMGD\"\r\nmin_sinr_db = 5\r\n"))
	want := Sweep{
		Name: "mine", Scenario: isac.DefaultScenario(), Setting: "snr_db", Values: []float64{3},
		Schemes: []isac.Scheme{isac.DP2()}, Solver: isac.EPPRMGD{}, Objective: isac.SINRFloor(5), Trials: 500,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, want %+v", got, want)
	}
}

func TestEverySettingCanBeSwept(t *testing.T) {
	for _, name := range isac.SettingNames() {
		values := cmp.Or(map[string]string{"chi": "[0.2, 0.3]", "rho": "[0.2, 0.3]", "model": "['paper', 'CDL_C']"}[name], "[2, 4]")
		values += "\n[scenario]\nsubcarriers = 2"
		series := must(must(readSweepText(t, "schemes = 'pr'\nsetting = '"+name+"'\nvalues = "+values)).series())
		if len(series) != 2 || series[0].Scenario == series[1].Scenario {
			t.Errorf("%s: %+v", name, series)
		}
	}
}

func TestBadSweepFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "is empty",
		"trails = 3":                           `line 1: unknown key "trails": did you mean "trials"?`,
		"\nsetting = 'antenas'":                `line 2: unknown setting "antenas": did you mean "antennas"?`,
		"setting = 'chi'":                      "no values for chi",
		"values = [1]":                         "line 1: there are values but no setting",
		"setting = 'rho'\nvalues = [0, 2]":     "line 2: rho = 2",
		"setting = 'rho'\nvalues = [nan]":      "line 2",
		"user_weights = [1, -2]":               "line 1: weight 2 is -2",
		"user_weights = [1, 2]":                "2 user weights for 8 users",
		"polarization = 'round'":               `unknown polarization "round"`,
		"polarization_bits = 1.5":              "line 1: polarization_bits is 1.5",
		"metrics = 'rate'":                     `line 1: unknown metric "rate"`,
		"trials = 0":                           "line 1: trials is 0",
		"schemes = ['pr', 'dp3']":              `unknown scheme "dp3"`,
		"schemes = []":                         "schemes is empty",
		"objective = 'db'\nmin_sinr_db = 3":    "line 2: min_sinr_db takes the place",
		"min_sinr_db = 3\nschemes = 'sum'":     `"sum" maximizes a sum rate`,
		"[scenario]\nantennas = 1":             `"dp1" uses half`,
		"[scenario]\nuser = 1":                 `line 2: unknown key "user"`,
		"[solver_settings]\nstarts = 2":        `line 2: unknown key "starts"`,
		"[solver_settings]\npenalty_decay = 2": "line 1: ep-prmgd: penalty_decay",
	} {
		_, err := readSweepText(t, text)
		wantError(t, err, "mine.toml", want)
	}
}

func TestSweepFileNamesEverySolverAndScheme(t *testing.T) {
	got := must(readSweepText(t, "solver = 'ep-lbfgs'\nschemes = ['wop-tilted', 'WOP']\n[solver_settings]\nsteps = 7"))
	want := isac.EPLBFGS()
	want.Steps = 7
	if !reflect.DeepEqual(got.Solver, want) || !slices.Equal(got.Schemes, []isac.Scheme{isac.WOPTilted(), isac.WOP()}) {
		t.Errorf("read %+v", got)
	}
}
