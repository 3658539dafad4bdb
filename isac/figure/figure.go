// Package figure draws print-ready figures in the style of IEEE journals.
//
// A [Figure] is plain data: build one, or take one from [Sweep], [Convergence],
// [Beampattern] and the like, change any field, and call [Figure.Export].
// gonum/plot draws it: any plot.Plotter can be a [Layer] of a panel, and
// [FromPlot] gives a whole plot this style.
//
// Labels are text. Between dollar signs they may hold simple LaTeX mathematics,
// such as `$V_{\max}$`, `$\theta$` or `$\mathbf{h}_k^H$`; whatever is not
// understood is printed as typed. Unicode (θ, 10⁻⁶) and newlines work too.
package figure

import (
	"errors"
	"slices"

	"gonum.org/v1/plot"
)

// The widths that IEEE journals ask for, in inches.
const (
	OneColumn  = 3.5
	TwoColumns = 7.16
)

// A Figure is a grid of panels with their legends.
type Figure struct {
	Panels   []Panel
	Columns  int       // panels in a row; 0 puts up to three in one row, and more in rows of two
	Width    float64   // inches; 0 is OneColumn for one column of panels, else TwoColumns
	Height   float64   // inches; 0 follows from the width and the legend
	FontSize float64   // points, of axis labels; ticks and legends are 1 pt smaller; 0 is 9
	Legend   Placement // default LegendAuto
	// Caption is shown under the figure in a notebook and exported with it, but it is not part of the
	// picture. It is written like a label. Put each remark on its own line, so that [Join] can merge captions.
	Caption string

	err error // why the figure could not be made; reported when it is drawn
}

// A Placement says where the legend goes. No placement covers data.
type Placement int

// The places of a legend.
const (
	// LegendAuto uses free space inside each panel. Panels that have none, or
	// that all list the same entries, share one legend above the figure.
	LegendAuto  Placement = iota
	LegendAbove           // one legend above all panels
	LegendNone
)

// A Panel is one pair of axes. Layers and shapes lie under the series, notes over them.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Shapes []Shape
	Notes  []Note
	Equal  bool // one unit is equally long on both axes
	Sketch bool // no frame, ticks or grid; implies Equal
	Layers []Layer
	// Polar makes x an angle in degrees, clockwise from the top, and y the radius.
	// The limits of X choose a sector; what lies below those of Y is drawn in the centre.
	Polar bool
	// Strip, if set, is a low second panel under this one. It excludes Equal, Sketch and Polar.
	Strip *Strip
}

// An Axis maps one coordinate of a panel.
type Axis struct {
	Label string
	// Log makes the axis logarithmic. It cannot show zero or less: such a
	// y value leaves a gap in its line and a triangle on the lower edge.
	Log bool
	// Min and Max limit the axis. If both are zero it fits the data;
	// an infinite limit leaves only that end to the data.
	Min, Max   float64
	Ticks      []float64 // nil chooses round numbers
	TickLabels []string  // one for each tick, for categories; nil prints the numbers

	Ticker plot.Ticker     // chooses the ticks if Ticks is nil; default ours
	Scale  plot.Normalizer // places the values, such as plot.InvertedScale; default by Log

	hasMargin bool // see marginLabel
	spread    bool // the series stand side by side at each whole x, so that their whiskers do not overlap
}

// A Series is one curve, set of points or set of bars. Points are joined in the
// order given, so a curve may be parametric. NaN or ±Inf leaves a gap.
type Series struct {
	Label       string // legend entry; series with one label and style share it
	X, Y        []float64
	Low, High   []float64 // optional interval of Y: a band for a Line, else whiskers
	Whiskers    bool      // draw a Line's interval as whiskers instead
	PointLabels []string  // optional, one for each point; left out where there is no room
	Kind        Kind
	Style       Style // the zero Style takes the next of [Palette]
}

// A Kind is a way to draw a series.
type Kind int

// The ways to draw a series.
const (
	Line   Kind = iota // joined points; with more than 30, only some have a marker
	Points             // markers only
	Bars               // bars from zero; several series stand side by side
)

// A Rule is a reference line across a panel, at y = At or, if Vertical, x = At.
type Rule struct {
	At       float64
	Vertical bool
	Label    string // legend entry
	Style    Style  // the zero Style is thin, grey and dashed
}

// A Note is text at a point, in data coordinates.
type Note struct {
	X, Y  float64
	Text  string
	Side  Side  // where the text stands, seen from the point
	Color Color // default black
}

// A Side is a direction from a point.
type Side int

// The sides of a point.
const (
	Center Side = iota
	Above
	Below
	Left
	Right
)

// New returns a one-column figure with one panel.
func New(xLabel, yLabel string, series ...Series) *Figure {
	return &Figure{Panels: []Panel{{X: Axis{Label: xLabel}, Y: Axis{Label: yLabel}, Series: series}}}
}

// Join returns a figure with the panels of all the given ones, with that many columns. Its
// caption has the remarks of all the figures, and states those that they share only once.
func Join(columns int, figures ...*Figure) *Figure {
	joined := &Figure{Columns: columns}
	figures = slices.DeleteFunc(slices.Clone(figures), func(f *Figure) bool { return f == nil })
	for _, f := range figures {
		joined.err = errors.Join(joined.err, f.err)
		for _, p := range f.Panels {
			p.Series, p.Rules = slices.Clone(p.Series), slices.Clone(p.Rules)
			p.Shapes, p.Notes, p.Layers = slices.Clone(p.Shapes), slices.Clone(p.Notes), slices.Clone(p.Layers)
			if p.Strip != nil {
				p.Strip = &Strip{p.Strip.Title, p.Strip.Y, slices.Clone(p.Strip.Series)}
			}
			joined.Panels = append(joined.Panels, p)
		}
	}
	joined.Caption = joinCaptions(joined, figures)
	return joined
}

// Restyle gives the style to every series and rule with the label, in all
// panels, and reports whether there was one.
func (f *Figure) Restyle(label string, style Style) bool {
	if f == nil {
		return false
	}
	found := false
	restyle := func(series []Series) {
		for i := range series {
			if series[i].Label == label {
				series[i].Style, found = style, true
			}
		}
	}
	for _, p := range f.Panels {
		restyle(p.Series)
		if p.Strip != nil {
			restyle(p.Strip.Series)
		}
		for i := range p.Rules {
			if p.Rules[i].Label == label {
				p.Rules[i].Style, found = style, true
			}
		}
	}
	return found
}
