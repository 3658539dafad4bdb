package leastpower

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// reduce rewrites the rows in an orthonormal basis of their span, where that is smaller than the
// array: outside it Z is I. Point scatterers span two dimensions each, however many antennas
// there are. It is Gram–Schmidt with pivoting.
func (d *dual) reduce(ctx context.Context) error {
	const noise = 1e-28 // a residual's energy that is rounding, relative to its link's strongest row
	rest, reduced := make([][]complex128, len(d.rows)), make([][]complex128, len(d.rows))
	scale, share := make([]float64, len(d.rows)), make([]float64, len(d.rows))
	for _, l := range d.links {
		strongest := math.SmallestNonzeroFloat64
		for _, row := range d.rows[l.first:l.end] {
			strongest = max(strongest, num.Energy(row))
		}
		for a := l.first; a < l.end; a++ {
			rest[a], scale[a], share[a] = slices.Clone(d.rows[a]), strongest, num.Energy(d.rows[a])/strongest
		}
	}
	var basis [][]complex128
	for pivot := floats.MaxIdx(share); share[pivot] > noise; pivot = floats.MaxIdx(share) {
		if err := ctx.Err(); err != nil || len(basis)+1 >= d.size {
			return err
		}
		next := slices.Clone(rest[pivot])
		for range 2 { // the second pass removes what rounding left in the first
			for _, earlier := range basis {
				elementary.AddMultiple(next, -elementary.Inner(earlier, next), earlier)
			}
		}
		cmplxs.ScaleReal(1/math.Sqrt(num.Energy(next)), next)
		basis = append(basis, next)
		for a, row := range rest {
			along := elementary.Inner(next, row)
			elementary.AddMultiple(row, -along, next)
			reduced[a], share[a] = append(reduced[a], along), num.Energy(row)/scale[a]
		}
	}
	for a, row := range rest {
		left := math.Sqrt(num.Energy(row))
		d.lost[a] = left * (2*math.Sqrt(num.Energy(reduced[a])) + left)
	}
	d.rows, d.size = reduced, len(basis)
	return nil
}
