package figure

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac"
)

// Polarizations draws the angle from the horizontal of every transmit, receive
// and user antenna. Since p and −p are one polarization, it lies in (−90°, 90°].
// An antenna with two RF chains has two points. A joint design has one set of polarizations for all
// its subcarriers.
//
// For an elliptical scheme it draws the tilt of each ellipse's major axis, and the
// ellipticity angle ½·asin(2·Im(h*v)): 0° for a line, and ±45° for a circle.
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
	add := func(name string, antennas []int, weights [][2]complex128, style Style) {
		if len(antennas) == 0 {
			return
		}
		s, roundness := Series{Kind: Points, Style: style}, Series{Label: "Ellipticity angle", Kind: Points, Style: Style{Color: Green, Marker: Square}}
		for i, p := range weights {
			tilt, ellipticity := ellipse(p)
			s.X, s.Y = append(s.X, float64(antennas[i]+1)), append(s.Y, 90-math.Mod(450-tilt/degree, 180))
			roundness.X, roundness.Y = s.X, append(roundness.Y, ellipticity/degree)
		}
		series := []Series{s}
		y := Axis{Min: -100, Max: 100, Ticks: []float64{-90, -45, 0, 45, 90}, TickLabels: []string{"−90 (V)", "−45", "0 (H)", "45", "90 (V)"}}
		if len(f.Panels) == 0 {
			y.Label = "Polarization angle (°)"
		}
		if r.Problem.Scheme().Elliptical {
			s.Label, s.Style = "Tilt of the major axis", Style{Color: Black, Marker: Diamond, Filled: true}
			series, y.TickLabels = []Series{s, roundness}, nil
		}
		x := Axis{Label: name, Min: 0.1, Max: slices.Max(s.X) + 0.9}
		if slices.Max(s.X) == 1 {
			x.Ticks = []float64{1}
		}
		f.Panels = append(f.Panels, Panel{X: x, Y: y, Series: series})
	}
	ptx, prx, pu := r.Design.Weights()
	add("Transmit antenna", tx, ptx, Style{Color: Black, Marker: Diamond, Filled: true})
	if len(r.SCNR) > 0 {
		add("Receive antenna", rx, prx, Style{Color: Red, Marker: TriangleUp, Filled: true})
	}
	add("User", users, pu, Style{Color: Blue, Marker: Round, Filled: true})
	solves := []solve{solveOf(r, "")}
	f.remark("Polarization of each antenna, as an angle from the horizontal (H) towards the vertical (V).")
	if !r.Problem.Channel().Polarized() {
		f.remark("This channel is unpolarized, so every antenna has one port, which is drawn as H.")
	}
	f.remarkOnSolves(solves)
	f.remarkOnSettings(solves)
	return f
}

// ellipse returns the tilt of the major axis and the ellipticity angle of the weights h and v, from
// their Stokes parameters.
func ellipse(p [2]complex128) (tilt, ellipticity float64) {
	h, v := p[0], p[1]
	if imag(h) == 0 && imag(v) == 0 {
		return math.Atan2(real(v), real(h)), 0
	}
	difference, cross := real(h*cmplx.Conj(h)-v*cmplx.Conj(v)), 2*cmplx.Conj(h)*v
	return math.Atan2(real(cross), difference) / 2, math.Atan2(imag(cross), math.Hypot(difference, real(cross))) / 2
}
