package exchange

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// changed returns the small scenario with other settings.
func changed(settings map[string]float64) isac.Scenario {
	s := smallScenario()
	for name, value := range settings {
		s = must(s.Set(name, value))
	}
	return s
}

// singlePort keeps the H ports of the arrays in a generated channel, and userPorts ports of each user.
func singlePort(s isac.Scenario, userPorts int) *isac.Channel {
	everyOther := func(all []cmat.Matrix, rowStep int) []cmat.Matrix {
		for i, m := range all {
			all[i] = cmat.New(m.Rows/rowStep, m.Cols/2)
			for at := range all[i].Data {
				all[i].Data[at] = m.At(at/all[i].Cols*rowStep, at%all[i].Cols*2)
			}
		}
		return all
	}
	c := must(s.Draw(3))
	var parts []*isac.Channel
	for i := range c.Subcarriers() {
		part := c.Subcarrier(i)
		parts = append(parts, must(isac.NewSinglePortChannel(everyOther(part.H(), 2/userPorts), everyOther(part.G(), 2), s.Targets)))
	}
	return must(isac.JoinSubcarriers(parts))
}

// extendedResults returns results that need format 3.
func extendedResults(t *testing.T) map[string]*isac.Result {
	type settings = map[string]float64
	s, wide := smallScenario(), changed(settings{"subcarriers": 3})
	robust, elliptical := isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: 0.1, Echoes: 0.01}}), isac.PR()
	elliptical.Elliptical = true
	return map[string]*isac.Result{
		"power":               solved(t, s, nil, isac.WithObjective(isac.LeastPower(3, -5))),
		"robust":              solved(t, s, nil, robust),
		"planar":              solved(t, changed(settings{"antennas": 4, "array_rows": 2}), nil),
		"CDL":                 solved(t, changed(settings{"model": 3}), nil),
		"unpolarized ISAC":    solved(t, s, singlePort(s, 1)),
		"unpolarized, 2×4":    solved(t, s, singlePort(changed(settings{"antennas": 4}), 1)),
		"unpolarized sensing": solved(t, s, singlePort(changed(settings{"users": 0, "rx_antennas": 1}), 1)),
		"single-port array":   solved(t, s, singlePort(s, 2)),
		"one single port":     solved(t, s, singlePort(changed(settings{"users": 1, "antennas": 1, "targets": 0, "clutter": 0}), 2)),
		"joint":               solved(t, wide, nil),
		"joint, robust":       solved(t, wide, nil, robust, isac.WithScheme(elliptical)),
		"joint, G varies":     solved(t, s, must(isac.JoinSubcarriers([]*isac.Channel{must(s.Draw(1)), must(s.Draw(2))}))),
		"joint, no users":     solved(t, changed(settings{"subcarriers": 2, "users": 0}), nil),
		"joint, one column":   solved(t, changed(settings{"subcarriers": 2, "users": 1, "targets": 0, "clutter": 0, "radar_streams": 0}), nil),
		"joint, unpolarized":  solved(t, s, singlePort(wide, 1)),
	}
}

func TestNewProblemsNeedFormat3AndKeepTheirSettings(t *testing.T) {
	for name, r := range extendedResults(t) {
		path := written(t, r)
		f, want := must(ReadDesign(path)), r.Problem.Scenario()
		if _, generated := r.Problem.Channel().Scene(); !generated {
			want.BandwidthMHz, want.DelaySpreadNs = 0, 0
		}
		if format := must(withArrays(path, formatOf)); format != 3 || f.Scenario != want || f.Objective != r.Problem.Objective() {
			t.Errorf("%s: format %d, %v, %+v; want %+v", name, format, f.Objective, f.Scenario, want)
		}
	}
	spelledOut := changed(map[string]float64{"subcarriers": 1, "array_rows": 1, "model": 0, "bandwidth_mhz": 20})
	if format := must(withArrays(written(t, solved(t, spelledOut, nil)), formatOf)); format != 1 {
		t.Errorf("defaults that are spelled out give format %d", format)
	}
}

func TestVersion3StillOpens(t *testing.T) {
	for _, path := range []string{"testdata/result-v3.mat", "testdata/result-v3.npz"} {
		f := must(ReadDesign(path))
		r, s := must(f.Certify(must(ReadChannel(path, Options{})).Channel)), f.Scenario
		if s.Subcarriers != 3 || s.Model != "cdl-c" || s.ArrayRows != 2 || s.BandwidthMHz != 20 || s.DelaySpreadNs != 300 || f.Variant.Robust != (isac.NMSE{Users: 0.01, Echoes: 0.02}) {
			t.Errorf("%s: %+v, %+v", path, s, f.Variant)
		}
		if r.Status != isac.Converged || r.Scored || len(r.Subcarriers) != 3 || len(must(ReadBlocks(path)).Ptx) != 4 {
			t.Errorf("%s: %s with %v", path, r.Status, r.Metrics)
		}
	}
	for _, path := range []string{"testdata/result-v3-power.mat", "testdata/result-v3-power.npz"} {
		f, c := must(ReadDesign(path)), must(ReadChannel(path, Options{})).Channel
		r := must(f.Certify(c))
		if f.Objective != isac.LeastPower(3, -5) || c.ArrayPorts() != 1 || c.UserPorts() != 2 || r.Status != isac.Converged || r.Scored || math.Abs(r.MinSINRdB()-3) > 0.01 {
			t.Errorf("%s: %v: %s with %v", path, f.Objective, r.Status, r.Metrics)
		}
	}
}

func TestRobustDesignOnAnotherChannel(t *testing.T) {
	s := smallScenario()
	r, truth := solved(t, s, nil, isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: 0.1}})), must(s.Draw(4))
	f := must(ReadDesign(written(t, r)))
	if got, want := must(f.Certify(truth)), must(r.ScoreOn(truth)); !sameRatios(got.Metrics, want.Metrics) || !got.Scored {
		t.Errorf("%v; ScoreOn gives %v", got.Metrics, want.Metrics)
	}
	if f.Scenario.UserNoiseDBm++; must(f.Certify(r.Problem.Channel())).Problem.Variant().Robust.Users != 0.1 {
		t.Error("another noise power on the same channel removed the robust design")
	}
}

func TestObjectiveOfTermsAlone(t *testing.T) {
	gain := isac.Function{Name: "first entry", At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		gradient := cmat.New(d.W.Rows, d.W.Cols)
		gradient.Data[0] = 1
		return real(d.W.Data[0]), &isac.Design{W: gradient}
	}}
	want := solved(t, smallScenario(), nil, isac.WithObjective(isac.TermsOnly()), isac.WithVariant(isac.Variant{Terms: []isac.Function{gain}}))
	f, c := must(ReadDesign(written(t, want))), want.Problem.Channel()
	if without := must(f.Certify(c)); without.Status == isac.Converged || without.Terms[0] != want.Terms[0] || !strings.Contains(f.Warnings()[0], "the objective db") {
		t.Errorf("without the code: %s, terms %v, %q", without.Status, without.Terms, f.Warnings())
	}
	f.Variant.Terms[0].At = gain.At
	if with := must(f.Certify(c)); with.Status != isac.Converged || with.Scored || with.Value != want.Value {
		t.Errorf("with the code: %s at %v, want %v", with.Status, with.Value, want.Value)
	}
}

func TestOwnJointDesigns(t *testing.T) {
	s := changed(map[string]float64{"subcarriers": 3})
	want := solved(t, s, nil)
	variables := must(designVariables(want))
	f := must(ReadDesign(writeFile(t, "own.npz", npz(variables[:4]...)))) // without F
	f.Scenario = s
	if got := must(f.Certify(want.Problem.Channel())); !sameRatios(got.Metrics, want.Metrics) || got.Status != want.Status {
		t.Errorf("%s with %v, want %v", got.Status, got.Metrics, want.Metrics)
	}
	_, err := f.Certify(want.Problem.Channel().Subcarrier(0))
	wantError(t, "one subcarrier", err, "W for 3 subcarriers, but the channel has 1")
	_, err = ReadDesign(writeFile(t, "own.npz", npz(variables[0], filled("F", 4, 2))))
	wantError(t, "one F", err, "F is 4×2: it must hold a matrix for each of the 3 subcarriers")
	want.Subcarriers[1].Design.Pu[0] = isac.Polarized(1)
	wantError(t, "unequal polarizations", WriteResult(filepath.Join(t.TempDir(), "r.mat"), want), "Subcarriers[1] has another Pu")
}

func TestDenseEchoesAreRefusedBeforeTheyAreFormed(t *testing.T) {
	path, s := filepath.Join(t.TempDir(), "c.npz"), changed(map[string]float64{"antennas": 1024})
	must(0, CheckWritable(path, must(must(s.Set("subcarriers", 4)).Draw(1)))) // the subcarriers share one G
	varying := must(isac.JoinSubcarriers([]*isac.Channel{must(s.Draw(1)), must(s.Draw(2)), must(s.Draw(3))}))
	wantError(t, "a G for each subcarrier", WriteChannel(path, varying), "G would be 3×3×2048×2048")

	d := decoded{g: batch{layout: layout{n: 16, rows: 256, cols: 256, singlePort: true}}, echoesVary: true}
	must(0, d.checkBytes(0, 16))
	wantError(t, "single ports, which are stored as pairs", d.checkBytes(0, 17), "at most --subcarriers 16")
	grid := stack{side: &userSide, stored: &arrayfile.Array{}, inner: []int{1 << 20, 8, 64}, words: []string{subcarrierWord, userWord, antennaWord}}
	_, err := grid.decode(layout{n: 8, rows: 1, cols: 64}, nil, false)
	wantError(t, "all subcarriers", err, "at most --subcarriers 65536")
}

func FuzzReadDesign(f *testing.F) {
	for _, name := range []string{"result-v2.mat", "result-v3.mat", "result-v3-power.mat"} {
		f.Add(must(os.ReadFile("testdata/" + name)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := arrayfile.Open(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		design, designErr := readDesign(file)
		channel, channelErr := parseChannel(data, Options{})
		if designErr != nil || channelErr != nil {
			return
		}
		if r, err := design.Certify(channel.Channel); err == nil && len(r.Designs()) != channel.Channel.Subcarriers() {
			t.Errorf("%d designs for %d subcarriers", len(r.Designs()), channel.Channel.Subcarriers())
		}
	})
}
