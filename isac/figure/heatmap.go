package figure

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// A Grid holds the value Z[row][column] at each point (X[column], Y[row]). X and Y must rise.
type Grid struct {
	X, Y []float64
	Z    [][]float64
	// Min and Max limit the colours, as those of an [Axis] do; values beyond take the end's colour.
	Min, Max float64
}

// HeatMap draws a grid in colours that grow lighter with the value, so that it reads in grey, beside
// a colour bar. A cell that is NaN stays empty.
func HeatMap(xLabel, yLabel, zLabel string, g Grid) *Figure {
	f := New(xLabel, yLabel)
	colors, err := moreland.NewLuminance([]color.Color{Color("#1B1446").parse(), Blue.parse(), Green.parse(), Color("#F0E442").parse()})
	if f.err = errors.Join(g.validate(), err); f.err != nil {
		return f
	}
	z, palette := fitScale(Axis{Min: g.Min, Max: g.Max}, slices.Concat(g.Z...), 0, false), colors.Palette(128)
	f.Panels[0].Add(zLabel, &plotter.HeatMap{GridXYZ: cells{g}, Palette: palette, Min: z.low, Max: z.high,
		Underflow: palette.Colors()[0], Overflow: palette.Colors()[127]})
	return f
}

func (g Grid) validate() error {
	if len(g.X) == 0 || len(g.Y) == 0 {
		return errors.New("the heat map's grid is empty")
	}
	for i, values := range [][]float64{g.X, g.Y} {
		for j, v := range values {
			if !(Axis{}).shows(v) || j > 0 && v <= values[j-1] {
				return fmt.Errorf("the heat map's %c[%d] is %g; the values must be finite and rise", "XY"[i], j, v)
			}
		}
	}
	for row, z := range g.Z {
		if err := sameLength(fmt.Sprintf("the heat map's Z[%d]", row), len(z), "X", len(g.X)); err != nil {
			return err
		}
	}
	return errors.Join(sameLength("the heat map's Z", len(g.Z), "Y", len(g.Y)), Axis{Min: g.Min, Max: g.Max}.validate())
}

// cells is a Grid as a plotter.GridXYZ.
type cells struct{ grid Grid }

func (c cells) Dims() (columns, rows int) { return len(c.grid.X), len(c.grid.Y) }
func (c cells) X(column int) float64      { return c.grid.X[column] }
func (c cells) Y(row int) float64         { return c.grid.Y[row] }
func (c cells) Z(column, row int) float64 { return c.grid.Z[row][column] }

// Lengths of a colour bar, in points.
const barGap, barThickness = 6.0, 8.0

// heatMap returns the first layer that is one, or nil.
func (a *axes) heatMap() *Layer {
	for _, l := range a.Layers {
		if _, ok := l.Plotter.(*plotter.HeatMap); ok {
			return &l
		}
	}
	return nil
}

// colorScale returns the heat map, its range and the ticks of its colour bar.
func (l *Layer) colorScale() (*plotter.HeatMap, scale, []plot.Tick) {
	heat := l.Plotter.(*plotter.HeatMap)
	z := fitScale(Axis{}, []float64{heat.Min, heat.Max}, 0, false)
	z.whole = false
	return heat, z, z.ticks(7)
}

// colorBarWidth returns the room that the colour bar takes to the right of the frame.
func (a *axes) colorBarWidth() vg.Length {
	l := a.heatMap()
	if l == nil {
		return 0
	}
	_, _, ticks := l.colorScale()
	width := barGap + barThickness + textGap + a.widest(ticks)
	if l.Label != "" {
		width += textGap + ink.Typesetter{}.Style(a.fontSize).Height(l.Label)
	}
	return width
}

// colorBar draws the bar as a heat map of one column. gonum's ColorBar needs a ColorMap, which a
// heat map does not keep, and has no labels on its right.
func (a *axes) colorBar() []ink.Mark {
	l := a.heatMap()
	if l == nil {
		return nil
	}
	heat, z, ticks := l.colorScale()
	steps := max(1, 2*(len(heat.Palette.Colors())-1)) // the two end colours cover half a step each
	column := Grid{X: []float64{0.5}}
	for i := range steps {
		share := (float64(i) + 0.5) / float64(steps)
		column.Y, column.Z = append(column.Y, share), append(column.Z, []float64{share})
	}
	p := plot.New()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	bar := draw.Crop(a.frame, a.frame.Size().X+barGap, barGap+barThickness, 0, 0)
	return ink.Record(bar.Rectangle, func(c draw.Canvas) {
		(&plotter.HeatMap{GridXYZ: cells{column}, Palette: heat.Palette, Max: 1}).Plot(c, p)
		pen, style := Style{Width: frameLine}.LineStyle(), a.small()
		c.SetLineStyle(pen)
		c.Stroke(c.Path())
		style.XAlign = text.XLeft
		for _, t := range ticks {
			y := c.Y(z.unit(t.Value))
			c.StrokeLine2(pen, c.Max.X-tickLength, y, c.Max.X, y)
			c.FillText(style, vg.Point{X: c.Max.X + textGap, Y: min(y, c.Max.Y-a.fontSize/3)}, t.Label)
		}
		title := ink.Typesetter{}.Style(a.fontSize)
		title.Rotation, title.YAlign = math.Pi/2, text.YBottom
		c.FillText(title, vg.Point{X: a.frame.Max.X + a.colorBarWidth(), Y: c.Center().Y}, l.Label)
	})
}
