package figure

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac"
)

const (
	degree = math.Pi / 180
	// patternDepth is how far below its peak a pattern's axis reaches, in dB.
	patternDepth = 40
)

// Beampattern draws the transmit power times the array gain against the angle, summed over both
// polarizations. If the channel was built from paths, it marks the targets, the clutter and each
// user's strongest path; if not, the title says which array it assumes.
func Beampattern(r *isac.Result) *Figure {
	if err := checkResults(r); err != nil {
		return &Figure{err: err}
	}
	scene, _ := r.Problem.Channel().Scene()
	var strongest []isac.Path
	for _, paths := range scene.Users {
		if len(paths) > 0 {
			strongest = append(strongest, slices.MaxFunc(paths, func(a, b isac.Path) int { return cmp.Compare(cmplx.Abs(a.Gain), cmplx.Abs(b.Gain)) }))
		}
	}
	return pattern(r.Problem, "Beampattern", "Beampattern (dBW)", r.Problem.Channel().TxAntennas(),
		func(angles []float64) ([]float64, error) { return r.Problem.Beampattern(r.Design, angles) },
		marked("Users (strongest path)", strongest, Style{Color: Blue, Marker: Round, Filled: true}),
		marked("Targets", scene.Targets, targetStyle), marked("Clutter", scene.Clutter, clutterStyle))
}

// PolarBeampattern draws the [Beampattern] on a half disc, with broadside upwards.
func PolarBeampattern(r *isac.Result) *Figure {
	f := Beampattern(r)
	if f.err == nil {
		f.Width, f.Height, f.Panels[0].Polar, f.Panels[0].X.Label = OneColumn, 0, true, `Angle $\theta$`
	}
	return f
}

var (
	targetStyle  = Style{Color: Red, Marker: TriangleUp, Filled: true}
	clutterStyle = Style{Color: Green, Marker: Square}
)

// marked returns points at the paths' angles as a linear array sees them, from −90° to 90°.
func marked(label string, paths []isac.Path, style Style) Series {
	s := Series{Label: label, Kind: Points, Style: style}
	for _, path := range paths {
		s.X = append(s.X, math.Asin(math.Sin(path.Angle))/degree)
	}
	return s
}

// pattern draws an array's gain, a linear ratio of angles in radians, with marks on the curve.
func pattern(problem *isac.Problem, name, yLabel string, antennas int, gain func([]float64) ([]float64, error), marks ...Series) *Figure {
	f := New(`Angle $\theta$ (°)`, yLabel)
	f.Width, f.Height, f.Legend = TwoColumns, 2.4, LegendAbove
	p := &f.Panels[0]
	p.X.Min, p.X.Max, p.X.Ticks = -90, 90, []float64{-90, -60, -30, 0, 30, 60, 90}
	if _, known := problem.Channel().Scene(); !known {
		p.Title = fmt.Sprintf(`Assumes a uniform linear array with $d/\lambda = %g$`, problem.Scenario().Spacing)
	}
	// A lobe is about 100°/M wide at half-wavelength spacing.
	curve, steps := Series{Label: name, Style: Style{Color: Black, Width: 0.7}}, 180*min(32, max(4, antennas/8))
	for i := range steps + 1 {
		curve.X = append(curve.X, 180*float64(i)/float64(steps)-90)
	}
	for _, s := range slices.Insert(marks, 0, curve) {
		if len(s.X) == 0 {
			continue
		}
		radians := make([]float64, len(s.X))
		for i, angle := range s.X {
			radians[i] = angle * degree
		}
		ratios, err := gain(radians)
		if err != nil {
			return &Figure{err: fmt.Errorf("%s: %w", name, err)}
		}
		for _, ratio := range ratios {
			s.Y = append(s.Y, isac.DB(ratio))
		}
		p.Series = append(p.Series, s)
	}

	// Cut off deep nulls, but never one that is marked.
	floor := slices.Max(p.Series[0].Y) - patternDepth
	for _, marked := range p.Series[1:] {
		floor = min(floor, slices.Min(marked.Y)-2)
	}
	if slices.Min(p.Series[0].Y) < floor {
		p.Y.Min, p.Y.Max = floor, math.Inf(1)
	}
	return f
}
