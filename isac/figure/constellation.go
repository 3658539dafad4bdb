package figure

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Constellation draws received samples in the complex plane, with the constellation's points over
// them. Package link simulates such samples.
func Constellation(received, points []complex128) *Figure {
	f := New("In-phase amplitude", "Quadrature amplitude",
		complexPoints("Received", received, Style{Color: Blue, Marker: Round, Filled: true, Size: 0.3}),
		complexPoints("Sent", points, Style{Color: Red, Marker: Plus}))
	limit := 1.5 // the same for every constellation of unit power, unless a value lies beyond it
	for _, z := range slices.Concat(received, points) {
		if extent := max(math.Abs(real(z)), math.Abs(imag(z))); num.Finite(extent) {
			limit = max(limit, extent)
		}
	}
	panel := &f.Panels[0]
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max, panel.Equal = -limit, limit, -limit, limit, true
	return f
}

func complexPoints(label string, values []complex128, style Style) Series {
	s := Series{Label: label, Kind: Points, Style: style}
	for _, z := range values {
		s.X, s.Y = append(s.X, real(z)), append(s.Y, imag(z))
	}
	return s
}
