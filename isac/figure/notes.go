package figure

import (
	"cmp"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// A direction is −1, 0 or 1 along each axis of the page.
type direction struct{ x, y float64 }

// beside returns text next to a point.
func (a *axes) beside(at plotter.XY, label string, d direction, gap vg.Length) *plotter.Labels {
	if d.x != 0 && d.y != 0 {
		gap *= 0.6
	}
	style := a.small()
	style.XAlign, style.YAlign = text.XAlignment(d.x-1)/2, text.YAlignment(d.y-1)/2
	return &plotter.Labels{XYs: plotter.XYs{at}, Labels: []string{label}, TextStyle: []text.Style{style},
		Offset: vg.Point{X: vg.Length(d.x), Y: vg.Length(d.y)}.Scale(gap)}
}

func (a *axes) note(n Note) *plotter.Labels {
	sides := [...]direction{Center: {0, 0}, Above: {0, 1}, Below: {0, -1}, Left: {-1, 0}, Right: {1, 0}}
	labels := a.beside(plotter.XY{X: n.X, Y: n.Y}, n.Text, sides[n.Side], textGap)
	labels.TextStyle[0].Color = cmp.Or(n.Color, Black).parse()
	return labels
}

func (a *axes) record(labels *plotter.Labels) []ink.Mark {
	return ink.Record(a.frame.Rectangle, func(c draw.Canvas) { labels.Plot(c, a.plot) })
}

// writeNotes sets the notes where they were asked for, and each point label on a free side of its point.
func (a *axes) writeNotes() {
	a.notes = a.colorBar()
	for _, n := range a.Notes {
		a.notes = append(a.notes, a.record(a.note(n))...)
	}
	for _, s := range a.sideBySide() {
		for i, label := range s.PointLabels {
			a.labelPoint(plotter.XY{X: s.X[i], Y: s.Y[i]}, label)
		}
	}
}

func (a *axes) labelPoint(at plotter.XY, label string) {
	for _, sides := range [][]direction{{{0, 1}, {1, 1}, {1, 0}}, {{0, -1}, {-1, -1}, {-1, 0}, {-1, 1}, {1, -1}}} {
		for _, gap := range []vg.Length{4, 7} {
			for _, d := range sides {
				if marks := a.record(a.beside(at, label, d, gap)); len(marks) == 0 || a.isFree(marks[0].Bounds, 0.3) {
					a.notes = append(a.notes, marks...)
					return
				}
			}
		}
	}
}
