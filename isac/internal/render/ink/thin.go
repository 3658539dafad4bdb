package ink

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// manyPoints is the length from which a line is thinned, or drawn in pieces.
const manyPoints = 1000

// Thin returns the points that a long line needs to stay within about `tolerance` of its course;
// `at` places a point on the page. Of consecutive points in one narrow column, or row, it keeps the
// two outermost, so no peak is lost.
func Thin[T any](line []T, tolerance vg.Length, at func(T) vg.Point) []T {
	if len(line) <= manyPoints {
		return line
	}
	return thinColumns(thinColumns(line, tolerance, at), tolerance, func(v T) vg.Point {
		p := at(v)
		return vg.Point{X: p.Y, Y: p.X}
	})
}

func thinColumns[T any](line []T, width vg.Length, at func(T) vg.Point) []T {
	columns, heights := make([]float64, len(line)), make([]vg.Length, len(line))
	for i, v := range line {
		p := at(v)
		columns[i], heights[i] = math.Floor((p.X / width).Points()), p.Y
	}
	var kept []T
	for first, last := 0, 0; first < len(line); first = last + 1 {
		low, high := first, first
		for last = first; last+1 < len(line) && columns[last+1] == columns[first]; {
			if last++; heights[last] < heights[low] {
				low = last
			} else if heights[last] > heights[high] {
				high = last
			}
		}
		needed := []int{low, high}
		if first == 0 || math.Abs(columns[first-1]-columns[first]) > 1 {
			needed = append(needed, first)
		}
		if last+1 == len(line) || math.Abs(columns[last+1]-columns[last]) > 1 {
			needed = append(needed, last)
		}
		slices.Sort(needed)
		for _, i := range slices.Compact(needed) {
			kept = append(kept, line[i])
		}
	}
	return kept
}

// isPolyline reports whether a path is one run of straight segments, open or closed.
func isPolyline(path vg.Path) bool {
	return !slices.ContainsFunc(path[1:], func(part vg.PathComp) bool { return part.Type == vg.MoveComp || part.Type == vg.CurveComp })
}

// longLine returns the thinned points of a mark that is a long polyline, and else nil.
func (m Mark) longLine(tolerance vg.Length) []vg.Point {
	if len(m.Path) <= manyPoints/10 || !isPolyline(m.Path) {
		return nil
	}
	return Thin(vertices(m.Path), tolerance, func(p vg.Point) vg.Point { return p })
}

// pieces returns strokes of n segments each that together draw the line with the mark's pen.
// Each repeats the last segment of the one before, so that every corner has its join.
func (m Mark) pieces(line []vg.Point, n int) []Mark {
	var pieces []Mark
	var period vg.Length
	for _, dash := range m.dashes {
		period += dash
	}
	for from := 0; from == 0 || from+2 < len(line); from += n - 1 {
		piece := line[from:min(from+n+1, len(line))]
		m.Path = Polyline(piece...)
		pieces = append(pieces, m)
		for i := 1; i < len(piece)-1 && period > 0; i++ {
			m.phase = vg.Length(math.Mod((m.phase + Distance(piece[i-1], piece[i])).Points(), period.Points()))
		}
	}
	return pieces
}
