package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

const (
	degree = math.Pi / 180
	// patternDepth is how far below its peak a pattern's axis reaches, in dB.
	patternDepth = 40
	// nearCut is the largest distance of a marked direction from a cut, in degrees.
	nearCut = 0.5
)

// angleAxis returns an axis from −90° to 90°.
func angleAxis(label string) Axis {
	return Axis{Label: label, Min: -90, Max: 90, Ticks: []float64{-90, -60, -30, 0, 30, 60, 90}}
}

// angleGrid divides the range from −90° to 90° into equal steps.
func angleGrid(steps int) []float64 {
	angles := make([]float64, steps+1)
	for i := range angles {
		angles[i] = 180*float64(i)/float64(steps) - 90
	}
	return angles
}

// A patternCut is a line through the directions, along which one angle varies.
type patternCut struct {
	label, title string
	antennas     int                                           // along the cut; they determine the width of a lobe
	direction    func(angle float64) isac.Direction            // at an angle in degrees
	locate       func(isac.Path) (angle float64, isOnCut bool) // in degrees
}

// azimuthCut draws the pattern against the azimuth, at an elevation in radians.
func (p arrayPattern) azimuthCut(elevation float64) *Figure {
	cut := patternCut{
		label: "Azimuth (°)", title: fmt.Sprintf("At an elevation of $%.1f$°", elevation/degree), antennas: p.columns,
		direction: func(angle float64) isac.Direction {
			return isac.Direction{Azimuth: angle * degree, Elevation: elevation}
		},
		locate: func(path isac.Path) (float64, bool) {
			return frontAzimuth(path.Angle), math.Abs(path.Elevation-elevation) <= nearCut*degree
		},
	}
	if p.rows == 1 && elevation == 0 {
		// A linear array sees every direction as one in the horizontal plane, with sin θ = cos(el)·sin(az).
		cut.label, cut.title = `Angle $\theta$ (°)`, ""
		cut.locate = func(path isac.Path) (float64, bool) {
			return math.Asin(math.Cos(path.Elevation)*math.Sin(path.Angle)) / degree, true
		}
	}
	return p.draw(cut)
}

// elevationCut draws the pattern against the elevation, at an azimuth in radians.
func (p arrayPattern) elevationCut(azimuth float64) *Figure {
	return p.draw(patternCut{
		label: "Elevation (°)", title: fmt.Sprintf("At an azimuth of $%.1f$°", azimuth/degree), antennas: max(p.rows, p.columns),
		direction: func(angle float64) isac.Direction { return isac.Direction{Azimuth: azimuth, Elevation: angle * degree} },
		locate: func(path isac.Path) (float64, bool) {
			return path.Elevation / degree, math.Abs(frontAzimuth(path.Angle)-frontAzimuth(azimuth)) <= nearCut
		},
	})
}

// cuts draws the azimuth cut and the elevation cut through one direction.
func (p arrayPattern) cuts(through isac.Direction) *Figure {
	if p.err == nil && !(math.Abs(through.Azimuth) <= 2*math.Pi && math.Abs(through.Elevation) <= math.Pi/2) {
		p.err = fmt.Errorf("the direction is %+v: it must be in radians, with an azimuth from -2π to 2π and an elevation from -π/2 to π/2", through)
	}
	if p.err != nil {
		return &Figure{err: p.err}
	}
	f := Join(2, p.azimuthCut(through.Elevation), p.elevationCut(through.Azimuth))
	f.Legend = LegendAbove
	return f
}

// draw plots the pattern along a cut, with markers on the curve.
func (p arrayPattern) draw(cut patternCut) *Figure {
	if p.err != nil {
		return &Figure{err: p.err}
	}
	// At half-wavelength spacing, a lobe of M antennas is about 100°/M wide.
	series := []Series{{Label: p.name, X: angleGrid(180 * min(32, max(4, cut.antennas/8))), Style: Style{Color: Black, Width: 0.7}}}
	for _, mark := range p.marks {
		points := Series{Label: mark.label, Kind: Points, Style: mark.style}
		for _, path := range mark.paths {
			if angle, isOnCut := cut.locate(path); isOnCut {
				points.X = append(points.X, angle)
			}
		}
		if len(points.X) > 0 {
			series = append(series, points)
		}
	}
	for i, s := range series {
		directions := make([]isac.Direction, len(s.X))
		for j, angle := range s.X {
			directions[j] = cut.direction(angle)
		}
		var err error
		if series[i].Y, err = p.gainDB(directions); err != nil {
			return &Figure{err: err}
		}
	}

	f := New(cut.label, p.quantity, series...)
	f.Width, f.Height, f.Legend = TwoColumns, 2.4, LegendAbove
	p.describe(f)
	panel := &f.Panels[0]
	panel.X = angleAxis(cut.label)
	if cut.title != "" {
		panel.Title = strings.TrimSpace(panel.Title + "\n" + cut.title)
	}
	if cut.title != "" && p.pathsKnown {
		f.remark("Only directions within %g° of a cut are marked.", nearCut)
	}

	// The axis cuts off deep nulls, but never one that is marked.
	lowest := slices.Max(series[0].Y) - patternDepth
	for _, marked := range series[1:] {
		lowest = min(lowest, slices.Min(marked.Y)-2)
	}
	if slices.Min(series[0].Y) < lowest {
		panel.Y.Min, panel.Y.Max = lowest, math.Inf(1)
	}
	return f
}

// heatMap draws the pattern over azimuth and elevation.
func (p arrayPattern) heatMap() *Figure {
	if p.err != nil {
		return &Figure{err: p.err}
	}
	steps := 90 * min(3, 1+max(p.rows, p.columns)/16)
	grid, peak, lowest := Grid{X: angleGrid(steps), Y: angleGrid(steps)}, math.Inf(-1), math.Inf(1)
	directions := make([]isac.Direction, len(grid.X))
	for _, elevation := range grid.Y {
		for i, azimuth := range grid.X {
			directions[i] = isac.Direction{Azimuth: azimuth * degree, Elevation: elevation * degree}
		}
		gains, err := p.gainDB(directions)
		if err != nil {
			return &Figure{err: err}
		}
		grid.Z, peak, lowest = append(grid.Z, gains), max(peak, slices.Max(gains)), min(lowest, slices.Min(gains))
	}
	if lowest < peak-patternDepth {
		grid.Min, grid.Max = peak-patternDepth, peak
	}
	f := HeatMap("", "", p.quantity, grid)
	f.Legend = LegendAbove
	p.describe(f)
	panel := &f.Panels[0]
	panel.X, panel.Y = angleAxis("Azimuth (°)"), angleAxis("Elevation (°)")
	for _, mark := range p.marks {
		points := Series{Label: mark.label, Kind: Points, Style: mark.style}
		if points.Style.Filled = true; mark.style.Color == Blue || mark.style.Color == Green {
			points.Style.Color = White // the colour map itself is blue and green
		}
		for _, path := range mark.paths {
			points.X, points.Y = append(points.X, frontAzimuth(path.Angle)), append(points.Y, path.Elevation/degree)
		}
		if len(points.X) > 0 {
			panel.Series = append(panel.Series, points)
		}
	}
	return f
}
