package description

import (
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/textfile"
	"example.com/polarisac/isac/internal/settings/catalog"
)

func scenarioOf(text string) (isac.Scenario, error) {
	table, err := textfile.ParseTOML("f", text)
	if err != nil {
		return isac.Scenario{}, err
	}
	source, err := readTable(table, catalog.Scenario)
	if err != nil {
		return isac.Scenario{}, err
	}
	d, err := Default().Apply(source)
	return d.Scenario, err
}

func TestScenarioDoesNotDependOnOrderOrCase(t *testing.T) {
	got, err := scenarioOf("SNR-dB = 7\nRX_Antennas = 4\nantennas = 16.0\nnoise_dbm = -90")
	want := isac.DefaultScenario()
	want.TxAntennas, want.RxAntennas, want.PowerDBm, want.UserNoiseDBm, want.RadarNoiseDBm = 16, 4, -83, -90, -90
	if err != nil || got != want {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"users = 2\n\nantenas = 3":   `f: line 3: unknown key "antenas": did you mean "antennas"?`,
		"power = 3":                  `did you mean "power_dbm"?`,
		"roh = 3":                    `did you mean "rho"?`,
		"zzz = 3":                    `"zzz": choose from antennas,`,
		"# c\nrho = 0,5":             "line 2: \"rho = 0,5\": TOML takes a decimal point",
		"rho = 2":                    "line 1: rho is 2",
		"rho = nan":                  "finite",
		"users = \"8\"":              `the text "8"`,
		"users = 2\nUsers = 3":       "twice",
		"users = 2\nusers = 3":       "users",
		"snr_db = 1\npower_dbm = 30": "keep one",
	} {
		if _, err := scenarioOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %s", text, err, want)
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add([]byte("users = 3\n[a.b]\nc = {d = [1]}\n[[e]]\n"))
	f.Add([]byte("\xff\xfer\x00h\x00o\x00=\x001\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := textfile.Decode(data); err == nil {
			if s, err := scenarioOf(text); err == nil && !(s.Rho >= 0 && s.Rho <= 1 && s.TxAntennas > 0) {
				t.Errorf("accepted %+v", s)
			}
		}
	})
}

func applied(t *testing.T, lines ...string) Description {
	t.Helper()
	var sources []Source
	for _, line := range lines {
		texts := map[string]string{}
		for pair := range strings.FieldsSeq(line) {
			name, text, _ := strings.Cut(pair, "=")
			texts[name] = text
		}
		source, err := Parse(texts)
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, source)
	}
	d, err := Default().Apply(sources...)
	if err != nil {
		t.Fatalf("%q: %v", lines, err)
	}
	return d
}

func TestALaterSourceOverridesAnEarlierOne(t *testing.T) {
	for _, c := range [][3]string{
		{"rx_antennas=4", "antennas=8", "antennas=8"},
		{"snr_db=7", "noise_dbm=0", "power_dbm=7 noise_dbm=0"},
		{"snr_db=7", "power_dbm=1", "power_dbm=1"},
		{"power_dbm=1", "snr_db=7", "power_dbm=27"},
		{"objective=db", "min_sinr_db=3", "min_sinr_db=3"},
		{"objective=power min_sinr_db=3 min_scnr_db=4", "objective=db", "objective=db"},
		{"min_sinr_db=3 min_scnr_db=4", "objective=power", "objective=power min_sinr_db=3 min_scnr_db=4"},
		{"polarization=elliptical", "polarization_bits=2", "polarization_bits=2"},
		{"polarization_bits=2", "polarization=elliptical", "polarization=elliptical"},
		{"delay_spread_ns=0", "subcarriers=4", "subcarriers=4 delay_spread_ns=0 bandwidth_mhz=100"},
	} {
		if got, want := applied(t, c[0], c[1]), applied(t, c[2]); !reflect.DeepEqual(got, want) {
			t.Errorf("%s and then %s: %+v, want %+v", c[0], c[1], got, want)
		}
	}
	if s := applied(t, "subcarriers=4 delay_spread_ns=0").Scenario; s.DelaySpreadNs != 0 || s.BandwidthMHz != 100 {
		t.Errorf("a flat channel is %+v", s)
	}
}

// A new entry of the catalog fails here until it has a field or a case in Description.set.
func TestEverySettingChangesTheDescription(t *testing.T) {
	for _, setting := range catalog.All {
		base := Default()
		base.Objective = isac.LeastPower(0, 0)
		value := Value{Number: 1, List: []float64{2}}
		if setting.Default == 1 {
			value.Number = 2
		}
		if d, err := base.Apply(Source{setting.Name: value}); err != nil || reflect.DeepEqual(d, base) || setting.Help == "" {
			t.Errorf("%s: %v", setting.Name, err)
		}
	}
}

func TestStatedRestoresTheScenario(t *testing.T) {
	for _, line := range []string{"", "users=0 chi=0", "model=cdl-e array_rows=2 subcarriers=3", "subcarriers=2 delay_spread_ns=0 bandwidth_mhz=5"} {
		want := applied(t, line).Scenario
		if d, err := Default().Apply(Stated(want)); err != nil || d.Scenario != want {
			t.Errorf("%s: %+v, %v", line, d.Scenario, err)
		}
	}
}
