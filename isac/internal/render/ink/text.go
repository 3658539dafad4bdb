package ink

import (
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/typeset"
)

// A Text is a label on the page. It is drawn as outlines, because gonum's PDF garbles every letter
// outside ASCII, and its SVG and EPS embed no fonts.
type Text struct {
	Source string
	typeset.Block

	center vg.Point
	angle  float64
	align  text.XAlignment
}

// A Typesetter is the text.Handler for labels with $LaTeX$. It draws on the canvas of [Record].
type Typesetter struct {
	Wrap vg.Length // the longest line; 0 is no limit

	// These hide a dimension from gonum's layout, which would make room for it.
	NoWidth, NoHeight bool
}

// Style returns black, centred text of a size in points.
func (t Typesetter) Style(size vg.Length) text.Style {
	return text.Style{Font: font.Font{Size: size}, XAlign: text.XCenter, YAlign: text.YCenter, Handler: t}
}

func (t Typesetter) set(label string, size vg.Length) typeset.Block {
	if t.Wrap == 0 {
		t.Wrap = vg.Length(math.Inf(1))
	}
	return typeset.Set(label, size.Points(), t.Wrap.Points())
}

// Cache returns gonum's fonts, which a Typesetter does not use.
func (Typesetter) Cache() *font.Cache { return font.DefaultCache }

// Extents has no descent, so that gonum aligns a label by its whole box.
func (Typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: f.Size, Height: f.Size}
}

// Lines leaves the label whole: its lines are set together.
func (Typesetter) Lines(label string) []string { return []string{label} }

// Box returns the size of a label.
func (t Typesetter) Box(label string, f font.Font) (width, height, depth vg.Length) {
	b := t.set(label, f.Size)
	if !t.NoWidth {
		width = vg.Length(b.Width)
	}
	if !t.NoHeight {
		height = vg.Length(b.Height)
	}
	return width, height, 0
}

// Draw records a label.
func (t Typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	switch c := c.(type) {
	case *draw.Canvas:
		t.Draw(c.Canvas, label, style, at)
	case draw.Canvas:
		t.Draw(c.Canvas, label, style, at)
	case *recorder:
		c.write(t, label, style, at)
	}
}

// FillString takes the text of a plotter that uses another handler, from its baseline at the left.
func (r *recorder) FillString(face font.Face, at vg.Point, label string) {
	r.write(Typesetter{}, label, text.Style{Color: r.pen.color, Font: face.Font, YAlign: -typeset.Descent}, at)
}

func (r *recorder) write(t Typesetter, label string, style text.Style, at vg.Point) {
	block := t.set(label, style.Font.Size*r.zoom())
	if block.Width <= 0 || math.IsNaN((at.X + at.Y).Points()) {
		return
	}
	angle := style.Rotation + math.Atan2(r.x.Y.Points(), r.x.X.Points())
	frame := state{origin: r.placed(at), x: unit(angle), y: unit(angle + math.Pi/2)}
	half := vg.Point{X: vg.Length(block.Width / 2), Y: vg.Length(block.Height / 2)}
	frame.origin = frame.placed(vg.Point{X: vg.Length(2*style.XAlign+1) * half.X, Y: vg.Length(2*style.YAlign+1) * half.Y})
	m := Mark{color: straight(style.Color), Text: &Text{Source: label, Block: block, center: frame.origin, angle: angle, align: style.XAlign}}
	m.Bounds = boundsOf(vertices(mapped(vg.Rectangle{Min: half.Scale(-1), Max: half}.Path(), frame.placed)))
	for _, g := range block.Glyphs {
		m.Path = append(m.Path, mapped(g.Glyph.Outline, func(p vg.Point) vg.Point {
			return frame.placed(p.Scale(vg.Length(g.Size / typeset.Em)).Add(vg.Point{X: vg.Length(g.X), Y: vg.Length(g.Y)}))
		})...)
	}
	r.marks = append(r.marks, m)
}
