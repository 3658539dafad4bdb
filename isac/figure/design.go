package figure

import (
	"math"
	"slices"

	"example.com/polarisac/isac"
)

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
