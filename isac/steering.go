package isac

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// A geometry is the shape of the transmit and receive arrays, as in a [Scenario].
type geometry struct {
	spacing   float64 // d/λ, between columns and between rows
	arrayRows int     // 0 for a linear array
}

func (s Scenario) geometry() geometry {
	if s.ArrayRows == 1 {
		return geometry{spacing: s.Spacing}
	}
	return geometry{s.Spacing, s.ArrayRows}
}

// steer fills a with the steering vector of an array of len(a) antennas. The entry of antenna
// m = row·columns + column is
//
//	exp(−j2π(d/λ)(column·cos(elevation)·sin(azimuth) + row·sin(elevation)))
//
// For one row and an elevation of 0, this is a(θ) of (7).
func (g geometry) steer(a []complex128, azimuth, elevation float64) []complex128 {
	sin, cos := elementary.Sincos(elevation)
	perWavelength, rows := -2*math.Pi*g.spacing, max(1, g.arrayRows)
	columnStep, rowStep := perWavelength*elementary.Sin(azimuth)*cos, perWavelength*sin
	firstRow := a[:len(a)/rows]
	for column := range firstRow {
		firstRow[column] = elementary.Rect(1, float64(columnStep*float64(column)))
	}
	for row := 1; row < rows; row++ {
		shift := elementary.Rect(1, float64(rowStep*float64(row)))
		for column, z := range firstRow {
			a[row*len(firstRow)+column] = elementary.Mul(z, shift)
		}
	}
	return a
}
