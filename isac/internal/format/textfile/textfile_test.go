package textfile

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/polarisac/isac"
)

func TestDecode(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		data, _ := e.NewEncoder().String("a =\u00a030 # °\r\nb\rc")
		if got, err := Decode([]byte(data)); got != "a = 30 # °\nb\nc" || err != nil {
			t.Errorf("%v: %q, %v", e, got, err)
		}
	}
	for _, data := range []string{"PK\x03\x04", "MATLAB\x00\x01"} {
		if _, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q passed as text", data)
		}
	}
}

func scenarioOf(text string) (isac.Scenario, error) {
	table, err := ParseTOML("f", text)
	if err != nil {
		return isac.Scenario{}, err
	}
	return table.Scenario(isac.DefaultScenario())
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

func TestFillAndGet(t *testing.T) {
	table, err := ParseTOML("f", "x = [1, 2.5]\nnames = 'pr'\n[Solver]\nrounds = 3\nunguarded = true\narmijo.beta = 0.3\nstep = 1")
	if err != nil {
		t.Fatal(err)
	}
	var x []float64
	var names []string
	if Get(table, "x", &x) != nil || Get(table, "names", &names) != nil || !slices.Equal(x, []float64{1, 2.5}) || !slices.Equal(names, []string{"pr"}) {
		t.Errorf("x = %v, names = %v", x, names)
	}
	sub, _ := table.Table("solver")
	var s isac.EPPRMGD
	if err := sub.Fill(&s); err == nil || !strings.Contains(err.Error(), `line 7: unknown key "step": did you mean "steps"?`) {
		t.Error(err)
	}
	if s.Rounds != 3 || !s.Unguarded || s.Armijo.Beta != 0.3 {
		t.Errorf("%+v", s)
	}
}

func FuzzScenario(f *testing.F) {
	f.Add([]byte("users = 3\n[a.b]\nc = {d = [1]}\n[[e]]\n"))
	f.Add([]byte("\xff\xfer\x00h\x00o\x00=\x001\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data); err == nil {
			if s, err := scenarioOf(text); err == nil && !(s.Rho >= 0 && s.Rho <= 1 && s.TxAntennas > 0) {
				t.Errorf("accepted %+v", s)
			}
		}
	})
}
