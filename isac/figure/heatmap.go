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
// a colour bar. A cell that is NaN stays empty. Each cell reaches halfway to its neighbours, measured
// along the axis, and is cut at the axis limits. A log axis has no place for coordinates of 0 or less.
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

// cellEdges returns the two ends of each of n cells along the axis. Neighbours meet halfway, which on
// a log axis is at their geometric mean. The ends are NaN where the axis has no place for the centre.
func (a Axis) cellEdges(n int, centre func(int) float64) [][2]float64 {
	edges := make([][2]float64, n)
	halfwayTo := func(i, neighbour int) float64 {
		if neighbour < 0 || neighbour >= n || !a.shows(centre(neighbour)) {
			return math.NaN()
		}
		return (a.forward(centre(i)) + a.forward(centre(neighbour))) / 2
	}
	for i := range edges {
		middle, before, after := a.forward(centre(i)), halfwayTo(i, i-1), halfwayTo(i, i+1)
		switch {
		case !a.shows(centre(i)):
			edges[i] = [2]float64{math.NaN(), math.NaN()}
			continue
		case math.IsNaN(before) && math.IsNaN(after):
			before, after = middle-0.5, middle+0.5
		case math.IsNaN(before):
			before = 2*middle - after
		case math.IsNaN(after):
			after = 2*middle - before
		}
		edges[i] = [2]float64{a.backward(before), a.backward(after)}
	}
	return edges
}

// A tiling draws a heat map on a panel's axes. gonum's own plotter leaves out every cell that crosses
// an axis limit, and places the edges of cells as if each axis were linear.
type tiling struct {
	heat          *plotter.HeatMap
	columns, rows [][2]float64
	linear        bool // both axes are
}

func (p Panel) tiling(heat *plotter.HeatMap) tiling {
	columns, rows := heat.GridXYZ.Dims()
	return tiling{heat, p.X.cellEdges(columns, heat.GridXYZ.X), p.Y.cellEdges(rows, heat.GridXYZ.Y),
		!p.X.Log && !p.Y.Log && p.X.Scale == nil && p.Y.Scale == nil}
}

// extent returns the coordinates of all edges of cells.
func (t tiling) extent() (xs, ys []float64) {
	for _, ends := range t.columns {
		xs = append(xs, ends[:]...)
	}
	for _, ends := range t.rows {
		ys = append(ys, ends[:]...)
	}
	return xs, ys
}

func (t tiling) Plot(c draw.Canvas, p *plot.Plot) {
	left, right, bottom, top := t.heat.DataRange()
	if t.heat.Rasterized && t.linear && p.X.Min <= left && right <= p.X.Max && p.Y.Min <= bottom && top <= p.Y.Max {
		hosted{t.heat}.Plot(c, p) // one image, as the user asked for
		return
	}
	colors := t.heat.Palette.Colors()
	if len(colors) == 0 || t.heat.Min > t.heat.Max {
		panic("a heat map needs a palette, and Min at most Max") // like gonum's plotters; see safely
	}
	// cut returns the part of a cell inside the axis, in shares of the axis.
	cut := func(axis plot.Axis, ends [2]float64) (from, to float64) {
		from, to = axis.Norm(ends[0]), axis.Norm(ends[1])
		return max(0, min(from, to)), min(1, max(from, to))
	}
	for i, column := range t.columns {
		x0, x1 := cut(p.X, column)
		for j, row := range t.rows {
			y0, y1 := cut(p.Y, row)
			if fill := t.colorOf(t.heat.GridXYZ.Z(i, j), colors); fill != nil && x0 < x1 && y0 < y1 {
				c.SetColor(fill)
				c.Fill(vg.Rectangle{Min: vg.Point{X: c.X(x0), Y: c.Y(y0)}, Max: vg.Point{X: c.X(x1), Y: c.Y(y1)}}.Path())
			}
		}
	}
}

func (t tiling) colorOf(z float64, colors []color.Color) color.Color {
	share := (z - t.heat.Min) / (t.heat.Max - t.heat.Min)
	switch {
	case z < t.heat.Min:
		return t.heat.Underflow
	case z > t.heat.Max:
		return t.heat.Overflow
	case math.IsNaN(share):
		return t.heat.NaN
	}
	return colors[int(share*float64(len(colors)-1)+0.5)]
}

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
		Panel{}.tiling(&plotter.HeatMap{GridXYZ: cells{column}, Palette: heat.Palette, Max: 1}).Plot(c, p)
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
