package exchange

import (
	"math"
	"math/cmplx"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/polarisac/isac"
)

func utf16(text string) string {
	return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

func TestSceneValues(t *testing.T) {
	for _, text := range []string{
		"kind,user,angle_deg,gain_db,phase_deg,chi,phase_hv_deg\nuser,1,30,20,90,3,180",
		"Kind;User;Angle (°);Gain;Phase [rad];χ;Phase HV (degrees)\nUser;1;30°;1,0E1;1,5707963267948966;3;180",
		",chi,gain_re,gain_im,angle_rad,phase_hv_deg,user,kind,remarks\n0,3,0,10,.5235987755982988,180,1.0,user,x",
	} {
		p := must(parseScene(text)).Users[0][0]
		if math.Abs(p.Angle-math.Pi/6)+cmplx.Abs(p.Gain-10i)+cmplx.Abs(p.J[0][0]-0.5)+
			cmplx.Abs(p.J[0][1]+complex(math.Sqrt(0.75), 0))+cmplx.Abs(p.J[1][0]-complex(math.Sqrt(0.75), 0)) > 1e-14 {
			t.Errorf("%q: %+v", text, p)
		}
	}
}

// On a 2×1 array, the second antenna is one row above the first. Two subcarriers in 100 MHz lie at ∓25 MHz.
func TestDelayAndElevationColumns(t *testing.T) {
	s := smallScenario()
	s.TxAntennas, s.RxAntennas, s.ArrayRows, s.Subcarriers, s.BandwidthMHz = 2, 2, 2, 2, 100
	for column, delay := range map[string]string{"delay_ns": "10", "Delay (µs)": "0.01", "delay_s": "1e-8"} {
		scene := must(parseScene("kind,user,angle_deg,elevation_deg,gain,chi," + column + "\nuser,1,0,30,1,0," + delay + "\ntarget,,5,0,1,0,"))
		h := must(s.Channel(scene)).Subcarrier(1).H()[0]
		if cmplx.Abs(h.At(0, 0)+1i)+cmplx.Abs(h.At(0, 2)+1) > 1e-12 { // the delay and the row each turn the phase by −90°
			t.Errorf("%s: %v", column, h)
		}
	}
}

func TestScenesAsSpreadsheetsSaveThem(t *testing.T) {
	clean, want := string(must(os.ReadFile(examples+"scene.csv"))), must(ReadScene(examples+"scene.csv"))
	if len(want.Users) != 3 || len(want.Users[2]) != 2 || len(want.Targets) != 2 || len(want.Clutter) != 2 {
		t.Fatalf("%+v", want)
	}
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + replaced("\n", "\r\n"),
		"UTF-16, tabs":    utf16(replaced(",", "\t")),
		"decimal commas":  "sep=;\n" + replaced(",", ";", ".", ","),
		"capitals":        strings.ToUpper(clean),
		"spaces":          replaced(",", " , ", "-", "−"),
		"quotes":          `"` + strings.TrimSuffix(replaced(",", `" , "`, "\n", "\"\n\""), `"`),
		"empty rows":      replaced("\n", ",,\n\n,,,\n# a \"comment\n"),
		"title":           "Car park, 3\" mast,,\n\n" + clean,
	} {
		if got, err := ReadScene(writeFile(t, "s.csv", []byte(text))); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSceneErrorsNameLineAndCause(t *testing.T) {
	const header = "Title\nkind,user,angle_deg,gain,chi\n\n"
	for text, want := range map[string]string{
		"":                                         "no line names the columns",
		header:                                     "no user and no target",
		"kind,angle,gain,chi":                      "line 1: the column angle needs its unit",
		"kind,angle_deg,gian,chi":                  `unknown column "gian": did you mean "gain"?`,
		"kind,angle_deg,gain":                      "chi is missing",
		"kind,angle_deg,gain,gain_db,chi":          "gain_db and gain give the same quantity",
		"kind,angle_deg,gain_re,chi":               "go together",
		"kind,angle_deg,gain,chi,Chi":              "two columns chi",
		"kind,angle_deg,gain,chi,delay":            "delay needs its unit",
		"kind,angle_deg,gain,chi,delay_ns,delay_s": "delay_ns and delay_s give the same",
		"kind,angle_deg,gain,chi,elevation_deg\ntarget,0,1,0,100": "line 2: the elevation is 100",
		"kind,user,angle_deg,gain,chi,delay_s\nuser,1,0,1,0,35":   "line 2: the delay is 3.5e+10 ns",
		"kind,user,angle_deg,gain,chi,delay_ns\nuser,1,0,1,0,":    "line 2: delay_ns is empty",
		header + "taget,,1,1,0":                                   `line 4: unknown kind "taget": did you mean "target"?`,
		header + "#REF!,,1,1,0":                                   `line 4: unknown kind "#REF!"`,
		header + "target,,1,1":                                    "line 4: chi is empty",
		header + "target,,1,1,0,5":                                "line 4: cell 6",
		header + "target,,NaN,1,0":                                `line 4: angle_deg is "NaN"`,
		header + "target,,1e999,1,0":                              "finite",
		header + "target,,400,1,0":                                "full turn",
		header + "target,,1,-3,0":                                 "gain_db",
		header + "target,,1,1,-10":                                "not in dB",
		header + "target,2,1,1,0":                                 "leave it empty",
		header + "user,0,1,1,0":                                   "line 4: user is 0",
		header + "user,1e9,1,1,0":                                 "limit",
		header + "user,2,1,1,0":                                   "user 1 has no path",
		header + "user,1,\"1,1,0":                                 "line 4: extraneous or missing \"",
		header + "user,1,0.5,\"1,000\",0":                         "decimal mark",
		header + strings.Repeat("target,,1,1,0\n", 257):           "line 260: targets is 257",
	} {
		_, err := parseScene(text)
		wantError(t, text, err, want)
	}
}

func TestReadScenario(t *testing.T) {
	clean, want := string(must(os.ReadFile(examples+"scenario.toml"))), isac.DefaultScenario()
	want.TxAntennas, want.RxAntennas, want.RadarStreams, want.UserNoiseDBm, want.RadarNoiseDBm = 16, 12, 4, -80, -90
	for _, text := range []string{clean, utf16(strings.ToUpper(clean)), "\ufeff[Scenario]\r\n" + clean} {
		if got, err := ReadScenario(writeFile(t, "s.toml", []byte(text))); err != nil || got != want {
			t.Errorf("%+v, %v", got, err)
		}
	}
	for text, want := range map[string]string{
		"":                       "sets nothing",
		"users = 0\ntargets = 0": "are both 0",
		"[scenario]\nuser = 3":   `s.toml: line 2: unknown key "user": did you mean "users"?`,
	} {
		_, err := ReadScenario(writeFile(t, "s.toml", []byte(text)))
		wantError(t, text, err, want)
	}
}

func FuzzScene(f *testing.F) {
	f.Add(string(must(os.ReadFile(examples + "scene.csv"))))
	f.Add("t\nkind;angle_rad;gain_re;gain_im;chi\n\"target\" ;1,5;1;2;0")
	f.Fuzz(func(t *testing.T, text string) {
		if scene, err := parseScene(text); err == nil {
			if _, err := smallScenario().Channel(scene); err != nil {
				t.Errorf("the reader accepted what the model refuses: %v", err)
			}
		}
	})
}
