package nb

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/figure"
)

// Curve returns the graph of f at 721 evenly spaced points between from and to, as a line
// without markers for [figure.New].
func Curve(label string, from, to float64, f func(x float64) float64) figure.Series {
	return graph(label, floats.Span(make([]float64, 721), from, to), f)
}

// LogCurve is [Curve] for a logarithmic x axis: 121 logarithmically spaced points.
// Both ends must be positive.
func LogCurve(label string, from, to float64, f func(x float64) float64) figure.Series {
	if !(from > 0 && to > 0) {
		Check(fmt.Errorf("the ends of a LogCurve must be positive, not %g and %g", from, to))
	}
	xs := floats.LogSpan(make([]float64, 121), from, to)
	xs[0], xs[len(xs)-1] = from, to // exactly, so that f is never evaluated outside them
	return graph(label, xs, f)
}

func graph(label string, xs []float64, f func(float64) float64) figure.Series {
	series := figure.Series{Label: label, X: xs, Y: make([]float64, len(xs))}
	for i, x := range xs {
		series.Y[i] = f(x)
	}
	return series
}
