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
	// patternDepth is how far below its peak a beampattern's axis reaches, in dB.
	patternDepth = 40
)

// Beampattern draws the transmit power times the array gain against the angle,
// summed over both polarizations. If the channel was built from paths, it marks
// the targets, the clutter and each user's strongest path.
func Beampattern(r *isac.Result) *Figure {
	if err := checkResults(r); err != nil {
		return &Figure{err: err}
	}
	f := New(`Angle $\theta$ (°)`, "Beampattern (dBW)")
	f.Width, f.Height, f.Legend = TwoColumns, 2.4, LegendAbove
	p := &f.Panels[0]
	p.X.Min, p.X.Max, p.X.Ticks = -90, 90, []float64{-90, -60, -30, 0, 30, 60, 90}
	add := func(s Series, degrees []float64) {
		if len(degrees) == 0 {
			return
		}
		radians := make([]float64, len(degrees))
		for i, angle := range degrees {
			radians[i] = angle * degree
		}
		power, err := r.Problem.Beampattern(r.Design, radians)
		if err != nil {
			f.err = fmt.Errorf("beampattern: %w", err)
			return
		}
		for i, watts := range power {
			s.X, s.Y = append(s.X, degrees[i]), append(s.Y, isac.DB(watts))
		}
		p.Series = append(p.Series, s)
	}

	// A lobe is about 100°/M wide at half-wavelength spacing.
	steps := 180 * min(32, max(4, r.Problem.Channel().TxAntennas()/8))
	grid := make([]float64, steps+1)
	for i := range grid {
		grid[i] = 180*float64(i)/float64(steps) - 90
	}
	add(Series{Label: "Beampattern", Style: Style{Color: Black, Width: 0.7}}, grid)
	if f.err != nil {
		return f
	}
	scene, _ := r.Problem.Channel().Scene()
	var strongest []isac.Path
	for _, paths := range scene.Users {
		if len(paths) > 0 {
			strongest = append(strongest, slices.MaxFunc(paths, func(a, b isac.Path) int { return cmp.Compare(cmplx.Abs(a.Gain), cmplx.Abs(b.Gain)) }))
		}
	}
	add(Series{Label: "Users (strongest path)", Kind: Points, Style: Style{Color: Blue, Marker: Round, Filled: true}}, directions(strongest))
	add(Series{Label: "Targets", Kind: Points, Style: Style{Color: Red, Marker: TriangleUp, Filled: true}}, directions(scene.Targets))
	add(Series{Label: "Clutter", Kind: Points, Style: Style{Color: Green, Marker: Square}}, directions(scene.Clutter))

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

// directions returns the paths' angles as a linear array sees them, from −90° to 90°.
func directions(paths []isac.Path) []float64 {
	degrees := make([]float64, len(paths))
	for i, path := range paths {
		degrees[i] = math.Asin(math.Sin(path.Angle)) / degree
	}
	return degrees
}

// Polarizations draws the angle from the horizontal of every transmit, receive
// and user antenna. Since p and −p are one polarization, it lies in (−90°, 90°].
// An antenna with two RF chains has two points.
func Polarizations(r *isac.Result) *Figure {
	if err := checkResults(r); err != nil {
		return &Figure{err: err}
	}
	f := &Figure{Height: 2}
	tx, rx := r.Problem.Elements()
	users := make([]int, len(r.Design.Pu))
	for k := range users {
		users[k] = k
	}
	add := func(name string, antennas []int, polarizations []isac.Polarization, style Style) {
		if len(antennas) == 0 {
			return
		}
		s := Series{Kind: Points, Style: style}
		for i, p := range polarizations {
			s.X, s.Y = append(s.X, float64(antennas[i]+1)), append(s.Y, 90-math.Mod(450-p.Angle()/degree, 180))
		}
		y := Axis{Min: -100, Max: 100, Ticks: []float64{-90, -45, 0, 45, 90}, TickLabels: []string{"V", "−45°", "H", "45°", "V"}}
		if len(f.Panels) == 0 {
			y.Label = "Polarization"
		}
		x := Axis{Label: name, Min: 0.1, Max: slices.Max(s.X) + 0.9}
		if slices.Max(s.X) == 1 {
			x.Ticks = []float64{1}
		}
		f.Panels = append(f.Panels, Panel{X: x, Y: y, Series: []Series{s}})
	}
	add("Transmit antenna", tx, r.Design.Ptx, Style{Color: Black, Marker: Diamond, Filled: true})
	if len(r.SCNR) > 0 {
		add("Receive antenna", rx, r.Design.Prx, Style{Color: Red, Marker: TriangleUp, Filled: true})
	}
	add("User", users, r.Design.Pu, Style{Color: Blue, Marker: Round, Filled: true})
	return f
}
