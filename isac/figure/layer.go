package figure

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// A Layer is a plotter of gonum/plot, or your own, under a panel's series. The axes follow it if it
// is a plot.DataRanger. [Figure.Omissions] says what the TeX and CSV files leave out.
type Layer struct {
	// Label is the legend entry of a plot.Thumbnailer, and the title of a heat map's colour bar.
	Label   string
	Plotter plot.Plotter
}

// Add appends a [Layer] to the panel.
func (p *Panel) Add(label string, plotter plot.Plotter) {
	p.Layers = append(p.Layers, Layer{Label: label, Plotter: plotter})
}

// name returns the label of a panel's i-th layer, or else its number.
func (l Layer) name(i int) string { return cmp.Or(l.Label, "layer "+strconv.Itoa(i+1)) }

func (l Layer) entries() []entry {
	switch p := l.Plotter.(type) {
	case guest:
		return p.entries()
	case plot.Thumbnailer:
		return []entry{newEntry(l.Label, p)}
	}
	return nil
}

// hosted wraps a layer's plotter, and adapts our scales and text to what gonum's plotters expect.
type hosted struct{ plot.Plotter }

func (h hosted) Plot(c draw.Canvas, host *plot.Plot) {
	p := *host
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		if s, ok := axis.Scale.(scale); ok && !s.Log && s.Scale == nil {
			axis.Scale = plot.LinearScale{} // under any other type, gonum resamples an image
		}
	}
	if labels, ok := h.Plotter.(*plotter.Labels); ok { // align $LaTeX$ by its printed width
		copied := *labels
		copied.TextStyle, h.Plotter = slices.Clone(labels.TextStyle), &copied
		for i := range copied.TextStyle {
			copied.TextStyle[i].Handler = ink.Typesetter{}
		}
	}
	h.Plotter.Plot(c, &p)
}

// FromPlot returns a gonum plot, as it is now, as a figure in this package's style: its type, frame,
// ticks and legend, with $LaTeX$ in every label. The plotters keep their own colours, and the axes
// their limits, scales and tickers, unless those are gonum's defaults.
//
// The CSV file does not list the numbers of a whole plot. To export them, pass the plotters to
// [Panel.Add] instead.
func FromPlot(p *plot.Plot) *Figure {
	if p == nil || p.X.Scale == nil || p.Y.Scale == nil {
		return &Figure{err: errors.New("the plot is nil or empty; make one with plot.New")}
	}
	panel := Panel{Title: p.Title.Text, X: axisOf(p.X), Y: axisOf(p.Y), Layers: []Layer{{Plotter: guest{*p}}}}
	if panel.validate() != nil {
		return &Figure{Panels: []Panel{panel}}
	}
	err := safely(func() error {
		tiled := panel.withTilings(*p)
		panel.Layers[0].Plotter = guest{tiled}
		// A limit that a point sits on came from the data, and gets a margin.
		for _, b := range tiled.GlyphBoxes(&tiled) {
			panel.X.release(p.X, b.X, b.Size().X)
			panel.Y.release(p.Y, b.Y, b.Size().Y)
			if b.Size().Y == 0 && p.Y.Min == 0 { // a bar's box does not tell its height
				panel.Y.Max = math.Inf(1)
			}
		}
		return nil
	})
	return &Figure{Panels: []Panel{panel}, err: err}
}

// withTilings returns the plot with each heat map replaced by a [tiling], which keeps the cells at
// the axis limits. gonum does not export a plot's list of plotters, so it is reached by reflection.
// Under a version of gonum that has no such field, the plot stays as it is, and a test fails.
func (p Panel) withTilings(whole plot.Plot) plot.Plot {
	field := reflect.ValueOf(&whole).Elem().FieldByName("plotters")
	if !field.IsValid() || field.Type() != reflect.TypeFor[[]plot.Plotter]() {
		return whole
	}
	plotters := (*[]plot.Plotter)(field.Addr().UnsafePointer())
	*plotters = slices.Clone(*plotters) // the user's plot shares the original list
	for i, one := range *plotters {
		if heat, ok := one.(*plotter.HeatMap); ok {
			(*plotters)[i] = p.tiling(heat)
		}
	}
	return whole
}

func axisOf(a plot.Axis) Axis {
	axis := Axis{Label: a.Label.Text, Min: math.Inf(-1), Max: math.Inf(1), Scale: a.Scale, Ticker: a.Tick.Marker}
	if !math.IsInf(a.Min, 0) && a.Min != a.Max {
		axis.Min = a.Min
	}
	if !math.IsInf(a.Max, 0) && a.Min != a.Max {
		axis.Max = a.Max
	}
	axis.Min, axis.Max = min(axis.Min, axis.Max), max(axis.Min, axis.Max)
	switch s := a.Scale.(type) {
	case plot.LinearScale:
		axis.Scale = nil
	case plot.LogScale:
		axis.Scale, axis.Log = nil, true
	case plot.InvertedScale:
		_, axis.Log = s.Normalizer.(plot.LogScale)
	}
	switch a.Tick.Marker.(type) {
	case plot.DefaultTicks, plot.LogTicks:
		axis.Ticker = nil
	}
	return axis
}

// release lets an axis limit follow the data if a glyph lies exactly on it. The glyph's position is a
// fraction of gonum's axis. A scale of
// the user's own may not be defined beyond its limits.
func (a *Axis) release(from plot.Axis, share float64, size vg.Length) {
	if _, inverted := a.Scale.(plot.InvertedScale); size <= 0 || a.Scale != nil && !inverted {
		return
	}
	if share == from.Norm(from.Min) {
		a.Min = math.Inf(-1)
	}
	if share == from.Norm(from.Max) {
		a.Max = math.Inf(1)
	}
}

// A guest turns a user's whole plot into a plotter. It draws only the data, on the axes of our own
// plot, which is called the host.
type guest struct{ plot plot.Plot }

// on returns the plot with the host's axes, and nothing to draw but data.
func (g guest) on(host *plot.Plot) *plot.Plot {
	p := g.plot
	p.Title.Text, p.BackgroundColor, p.Legend, p.X, p.Y = "", nil, host.Legend, host.X, host.Y
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.Text, axis.Tick.Label.Font.Size = "", 0
	}
	return &p
}

func (g guest) Plot(c draw.Canvas, host *plot.Plot) {
	p := g.on(host)
	p.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: around(p, c.Rectangle)})
}

func (g guest) DataRange() (left, right, bottom, top float64) {
	return g.plot.X.Min, g.plot.X.Max, g.plot.Y.Min, g.plot.Y.Max
}

func (g guest) GlyphBoxes(host *plot.Plot) []plot.GlyphBox {
	p := g.on(host)
	return p.GlyphBoxes(p)
}

// entries reads the plot's legend off a drawing of it, in which each sample comes before its label.
func (g guest) entries() []entry {
	l := g.plot.Legend
	l.Left, l.XOffs, l.YPosition, l.ThumbnailWidth = true, -sampleLength/2, draw.PosBottom, sampleLength
	l.TextStyle = ink.Typesetter{}.Style(sampleHeight)
	l.TextStyle.YAlign = draw.YBottom
	var entries []entry
	var sample []ink.Mark
	for _, m := range ink.Record(vg.Rectangle{}, l.Draw) {
		if m.Text == nil {
			sample = append(sample, m)
			continue
		}
		entries = append(entries, entry{m.Text.Source, ink.Shifted(sample, vg.Point{Y: -(m.Bounds.Min.Y + m.Bounds.Max.Y) / 2})})
		sample = nil
	}
	return entries
}
