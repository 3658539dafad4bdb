package figure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

// loneTarget returns the best design for one target at 30°, and nothing else.
func loneTarget(t *testing.T) *isac.Result {
	t.Helper()
	s := smallScenario()
	channel, err := s.Channel(isac.Scene{Targets: []isac.Path{{Angle: 30 * degree, Gain: 1, J: isac.Depolarization(0, [2][2]float64{})}}})
	if err != nil {
		t.Fatal(err)
	}
	return solved(t, isac.ALM{}, s, channel)
}

// The best beam points at a lone target with the gain P·M.
func TestBeampatternPeaksAtALoneTarget(t *testing.T) {
	series := Beampattern(loneTarget(t)).Panels[0].Series
	pattern, target := series[0], series[1]
	peak := slices.Index(pattern.Y, slices.Max(pattern.Y))
	if pattern.X[peak] != 30 || math.Abs(target.X[0]-30) > 1e-9 || math.Abs(target.Y[0]-10*math.Log10(8)) > 0.01 {
		t.Errorf("peak at %g°, %s at %g° with %g dBW", pattern.X[peak], target.Label, target.X[0], target.Y[0])
	}
}

// The array factor of a filter that is matched to one direction peaks there with the gain M.
func TestReceivePatternPeaksAtALoneTarget(t *testing.T) {
	series := ReceivePattern(loneTarget(t), 1).Panels[0].Series
	pattern, target := series[0], series[1]
	if peak := slices.Index(pattern.Y, slices.Max(pattern.Y)); pattern.X[peak] != 30 || math.Abs(target.Y[0]-10*math.Log10(6)) > 0.01 {
		t.Errorf("peak at %g°, with %g dB at the target", pattern.X[peak], target.Y[0])
	}
}

func TestReceiveGainIsThePrintedProduct(t *testing.T) {
	s, scheme := smallScenario(), isac.PR()
	scheme.Elliptical = true
	r := solved(t, isac.ALM{Rounds: 1, Steps: 5}, s, nil, isac.WithScheme(scheme))
	r.Design.PrxImag = slices.Repeat([]isac.Polarization{{0.3, -0.7}}, s.RxAntennas)
	_, blocks := printed.Combiners(r.Design)
	f := r.Design.F.Col(1)
	want := cmat.Mul(f.H(), blocks.T(), printed.FieldResponse(s.RxAntennas, s.Spacing, 0.4)).SquaredNorm() / f.SquaredNorm()
	if got, err := r.Problem.ReceivePattern(r.Design, 1, []isac.Direction{{Azimuth: 0.4}}); err != nil || math.Abs(got[0]/want-1) > 1e-12 {
		t.Errorf("got %g (%v), want %g", got, err, want)
	}
}

func TestPatternsOfAnUnknownArraySaySo(t *testing.T) {
	s := smallScenario()
	drawn := solved(t, quick, s, nil)
	c := drawn.Problem.Channel()
	dense, err := isac.NewChannel(c.H(), c.G(), c.Targets())
	if err != nil {
		t.Fatal(err)
	}
	for r, want := range map[*isac.Result]bool{drawn: false, solved(t, quick, s, dense): true} {
		for i, f := range []*Figure{Beampattern(r), PolarBeampattern(r), ReceivePattern(r, 3)} {
			if title := laidOut(t, f).panels[0].Title; strings.Contains(title, "linear array") != want {
				t.Errorf("figure %d has the title %q", i+1, title)
			}
		}
	}
	checkError(t, ReceivePattern(drawn, 4), "no target 4: the result has 3")
	checkError(t, ReceivePattern(drawn, 0), "counted from 1 in figures (check.Filter counts from 0)")
}

// planarLoneTarget returns the best design of 12 antennas for one target at an azimuth of 140°, which
// the array sees at 40°, and an elevation of −20°.
func planarLoneTarget(t *testing.T, rows int) (*isac.Result, isac.Scenario) {
	t.Helper()
	s := smallScenario()
	s.TxAntennas, s.RxAntennas, s.ArrayRows = 12, 12, rows
	channel, err := s.Channel(isac.Scene{Targets: []isac.Path{{Angle: 140 * degree, Elevation: -20 * degree, Gain: 1, J: isac.Depolarization(0, [2][2]float64{})}}})
	if err != nil {
		t.Fatal(err)
	}
	return solved(t, isac.ALM{}, s, channel), s
}

// checkPeak requires that the curve of a panel peaks at the angle with the gain of 12 antennas.
func checkPeak(t *testing.T, p Panel, angle float64) {
	t.Helper()
	curve := p.Series[0]
	if peak := slices.Index(curve.Y, slices.Max(curve.Y)); math.Abs(curve.X[peak]-angle) > 0.13 || math.Abs(curve.Y[peak]-10*math.Log10(12)) > 0.01 {
		t.Errorf("%s against %s peaks at %g° with %g dB, want %g°", curve.Label, p.X.Label, curve.X[peak], curve.Y[peak], angle)
	}
}

func TestPlanarPatternsPeakAtALoneTarget(t *testing.T) {
	r, s := planarLoneTarget(t, 3)
	target := isac.Direction{Azimuth: 140 * degree, Elevation: -20 * degree}
	for _, f := range []*Figure{BeampatternCuts(r, target), ReceivePatternCuts(r, 1, target)} {
		checkOnPage(t, laidOut(t, f))
		for i, angle := range []float64{40, -20} {
			checkPeak(t, f.Panels[i], angle)
			if marker := f.Panels[i].Series[1]; math.Abs(marker.X[0]-angle) > 1e-9 {
				t.Errorf("the target is marked at %g°, want %g°", marker.X[0], angle)
			}
		}
	}
	checkPeak(t, ReceivePattern(r, 1).Panels[0], 40)
	if p := Beampattern(r).Panels[0]; len(p.Series) != 1 || !strings.Contains(p.Title, "elevation of $0.0$°") {
		t.Errorf("the cut at an elevation of 0 has the title %q and %d series, but the target is not on it", p.Title, len(p.Series))
	}
	for _, f := range []*Figure{BeampatternMap(r), ReceivePatternMap(r, 1)} {
		checkOnPage(t, laidOut(t, f))
		grid := f.Panels[0].Layers[0].Plotter.(*plotter.HeatMap).GridXYZ
		column, row := (40+90)/2, (-20+90)/2
		if grid.X(column) != 40 || grid.Y(row) != -20 || math.Abs(grid.Z(column, row)-10*math.Log10(12)) > 0.01 {
			t.Errorf("the map has %g dB at (%g°, %g°)", grid.Z(column, row), grid.X(column), grid.Y(row))
		}
		if marker := f.Panels[0].Series[0]; math.Hypot(marker.X[0]-40, marker.Y[0]+20) > 1e-9 {
			t.Errorf("the target is marked at (%g°, %g°)", marker.X[0], marker.Y[0])
		}
	}

	// A channel that is given as matrices takes its geometry from the scenario.
	dense, err := isac.NewChannel(nil, r.Problem.Channel().G(), 1)
	if err != nil {
		t.Fatal(err)
	}
	f := BeampatternCuts(solved(t, isac.ALM{}, s, dense), target)
	checkPeak(t, f.Panels[1], -20)
	if !strings.Contains(f.Panels[0].Title, `Assumes a $3 \times 4$ planar array`) {
		t.Errorf("the title is %q", f.Panels[0].Title)
	}
	s.Subcarriers, s.BandwidthMHz = 2, 100
	joint := solved(t, isac.ALM{Rounds: 1, Steps: 5}, s, nil)
	checkError(t, Beampattern(joint), "Subcarriers[s]")
	checkError(t, ReceivePatternMap(joint, 1), "Subcarriers[s]")
	if part := ReceivePatternCuts(joint.Subcarriers[1], 1, target); part.err != nil || strings.Contains(part.Panels[0].Title, "Assumes") || !strings.Contains(part.Caption, "Objective") {
		t.Errorf("one subcarrier gives the error %v and the caption %q", part.err, part.Caption)
	}
	checkError(t, BeampatternCuts(r, isac.Direction{Azimuth: 40, Elevation: -20}), "radians")
}

func TestALinearArraySeesAnElevatedTargetNearerToBroadside(t *testing.T) {
	r, _ := planarLoneTarget(t, 1)
	want := math.Asin(math.Cos(20*degree)*math.Sin(40*degree)) / degree
	p := Beampattern(r).Panels[0]
	checkPeak(t, p, want)
	if got := p.Series[1].X[0]; math.Abs(got-want) > 1e-9 {
		t.Errorf("the target is marked at %g°, want %g°", got, want)
	}
}
