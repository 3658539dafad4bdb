package figure

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// A Strip is a low panel under a [Panel], with the same x axis and the same legend. [Sweep] uses one
// for the share of trials in which a user gets no power. Set Panel.Strip to nil to remove it.
type Strip struct {
	Title  string
	Y      Axis
	Series []Series
}

// Heights of a strip, in font sizes.
const stripFrame, stripTitle = 4.2, 1.7

// under returns the strip as a panel with the given x axis.
func (s *Strip) under(x Axis) Panel { return Panel{Title: s.Title, X: x, Y: s.Y, Series: s.Series} }

// stripHeight returns the room that the strip takes from the panel's frame.
func (a *axes) stripHeight() vg.Length {
	if a.strip == nil {
		return 0
	}
	return (stripFrame + stripTitle) * a.fontSize
}

// buildStrip gives the strip the range and ticks of the panel's x axis, and makes room for its y labels.
func (a *axes) buildStrip(width vg.Length) {
	s := a.strip
	s.fitted[0] = a.x
	s.build(vg.Point{X: width, Y: (stripFrame + 3) * a.fontSize})
	s.plot.X.Tick.Marker = a.plot.X.Tick.Marker
	s.plot.Y.Label.TextStyle.Handler = a.plot.Y.Label.TextStyle.Handler // the strip is too low to break its label at
	s.plot.Title.TextStyle.Font.Size = a.fontSize
	extra := a.widest(s.plot.Y.Tick.Marker.Ticks(s.y.low, s.y.high)) - a.widest(a.plot.Y.Tick.Marker.Ticks(a.y.low, a.y.high))
	a.plot.Y.Label.Padding += max(0, extra)
	s.plot.Y.Label.Padding += max(0, -extra)
	if a.Y.Label == "" && s.Y.Label != "" {
		a.plot.Y.Padding += 1.5 * a.fontSize
	}
}

// drawStrip draws the strip at the bottom of the room, moves the labels of the x axis to it, and
// returns the rest of the room.
func (a *axes) drawStrip(room vg.Rectangle) vg.Rectangle {
	below := room
	below.Max.Y, room.Min.Y = room.Min.Y+stripFrame*a.fontSize, room.Min.Y+a.stripHeight()
	a.strip.draw(below)
	ticks := slices.Clone(a.plot.X.Tick.Marker.Ticks(a.x.low, a.x.high))
	for i, t := range ticks {
		if !t.IsMinor() {
			ticks[i].Label = " " // gonum draws no grid line at a tick without a label
		}
	}
	a.plot.X.Tick.Marker, a.plot.X.Label.Text = plot.ConstantTicks(ticks), ""
	return room
}
