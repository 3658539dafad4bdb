package assess

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Functions are the user-defined terms and constraints: real functions of a point.
type Functions interface {
	Len() int
	// Evaluate stores their values at x.
	Evaluate(values []float64, x *point.Point)
	// GradientNorm returns the gradient norm of function i at the last point, in the certificate's metric.
	GradientNorm(i int) float64
	// TypicalSize returns a size of function i, in its own unit, that is the same at every point.
	// It is 0 if none is known.
	TypicalSize(i int) float64
	// AddGradient adds the Euclidean gradient of Σ slopes·values at x, the last point, to the beams and
	// filters of g and to polarizations.
	AddGradient(g *point.Tangent, polarizations *[3]point.Weights, x *point.Point, slopes []float64)
}

// AntennaLimit is one constraint for each transmit antenna: its power minus the limit.
type AntennaLimit struct {
	limit   float64
	columns [][]int // each antenna's, in a beam
	powers  []float64

	byColumn []float64
	scaled   kernel.Mat
}

// NewAntennaLimit takes the limit as a share of the unit power.
func NewAntennaLimit(limit float64, tx evaluate.Layout, shape point.Shape) *AntennaLimit {
	l := &AntennaLimit{limit: limit, columns: make([][]int, tx.Antennas), powers: make([]float64, tx.Antennas),
		byColumn: kernel.Vector(shape.TxWidth), scaled: kernel.NewMat(shape.Streams, shape.TxWidth)}
	for chain, m := range tx.Elements() {
		l.columns[m] = append(l.columns[m], tx.Column(chain))
	}
	return l
}

// Len returns the number of antennas.
func (l *AntennaLimit) Len() int { return len(l.powers) }

// Evaluate stores each antenna's power at x minus the limit.
func (l *AntennaLimit) Evaluate(values []float64, x *point.Point) {
	clear(l.byColumn)
	kernel.DotColumns(l.byColumn, &x.W, &x.W)
	for m, columns := range l.columns {
		l.powers[m] = 0
		for _, column := range columns {
			l.powers[m] += l.byColumn[column]
		}
		values[m] = l.powers[m] - l.limit
	}
}

// GradientNorm returns the gradient norm of the constraint of antenna m at the last point.
func (l *AntennaLimit) GradientNorm(m int) float64 { return 2 * math.Sqrt(l.powers[m]) }

// AddGradient adds the Euclidean gradient of Σ slopes·values at x, the last point.
func (l *AntennaLimit) AddGradient(beams *kernel.Mat, x *point.Point, slopes []float64) {
	for m, columns := range l.columns {
		for _, column := range columns {
			l.byColumn[column] = slopes[m]
		}
	}
	kernel.ScaleColumns(&l.scaled, &x.W, l.byColumn)
	kernel.Combine(beams.Flat(), 1, beams.Flat(), 2, l.scaled.Flat(), beams.Flat())
}

// Excess returns the highest power at the last point, over the limit. A nil limit gives 0.
func (l *AntennaLimit) Excess() float64 {
	if l == nil {
		return 0
	}
	return slices.Max(l.powers) / l.limit
}
