package ink

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/typeset"
)

// TikZ is written here because gonum's vgtex passes a label to TeX unescaped.

// TeXTolerance is how far, in points, a line that is thinned for TeX may stray.
const TeXTolerance = 0.25

// TikZ returns the marks as commands for a tikzpicture, and false if one is an image.
func TikZ(marks []Mark) ([]byte, bool) {
	var out bytes.Buffer
	for _, m := range marks {
		switch line := m.longLine(TeXTolerance); {
		case m.Image != nil:
			return nil, false
		case m.Text != nil:
			m.writeNode(&out)
		case len(line) > manyPoints && m.width > 0: // TeX's time is quadratic in the length of a path
			for _, piece := range m.pieces(line, 100) {
				piece.writePath(&out)
			}
		case line != nil && len(line) < len(m.Path):
			m.Path = Polyline(line...)
			fallthrough
		default:
			m.writePath(&out)
		}
	}
	return out.Bytes(), true
}

func (m Mark) writePath(out *bytes.Buffer) {
	options := TeXFill(m.color)
	if m.width > 0 {
		options = TeXPen(draw.LineStyle{Color: m.color, Width: m.width, Dashes: m.dashes, DashOffs: m.phase})
	}
	fmt.Fprintf(out, "\\path[%s]", options)
	for i, part := range m.Path {
		if i%6 == 5 {
			out.WriteString("\n ")
		}
		switch part.Type {
		case vg.MoveComp:
			fmt.Fprintf(out, " %s", TeXPoint(part.Pos))
		case vg.LineComp:
			fmt.Fprintf(out, " -- %s", TeXPoint(part.Pos))
		case vg.CurveComp:
			fmt.Fprintf(out, " .. controls %s and %s .. %s", TeXPoint(part.Control[0]), TeXPoint(part.Control[1]), TeXPoint(part.Pos))
		case vg.CloseComp:
			out.WriteString(" -- cycle")
		}
	}
	out.WriteString(";\n")
}

func (m Mark) writeNode(out *bytes.Buffer) {
	t := m.Text
	at, options := t.center, "font="+TeXFont(vg.Length(t.Size))
	// Anchored at its aligned end, a label keeps its gap in a font of other widths.
	if anchor, ok := map[text.XAlignment]string{text.XLeft: "west", text.XRight: "east"}[t.align]; ok {
		at, options = at.Sub(unit(t.angle).Scale(vg.Length(t.Width*float64(t.align+0.5)))), options+", anchor="+anchor
	}
	if t.angle != 0 {
		options += ", rotate=" + decimal(t.angle*180/math.Pi)
	}
	if m.color != straight(nil) {
		options += ", text=" + TeXColor(m.color)
	}
	// The strut gives every label the height that it has in the other formats.
	fmt.Fprintf(out, "\\node[inner sep=0, align=center, %s] at %s {\\vphantom{Ag}%s};\n", options, TeXPoint(at), t.LaTeX())
}

func decimal(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100+0, 'f', -1, 64) }

// TeXLength prints a length to a hundredth of a point, within what TeX can hold.
func TeXLength(v vg.Length) string { return decimal(max(-1e4, min(1e4, v.Points()))) + "bp" }

// TeXPoint prints a coordinate on the page.
func TeXPoint(p vg.Point) string { return "(" + TeXLength(p.X) + "," + TeXLength(p.Y) + ")" }

// TeXFont prints the commands that select a font size.
func TeXFont(size vg.Length) string {
	return fmt.Sprintf("\\fontsize{%s}{%s}\\selectfont", decimal(size.Points()), decimal(size.Points()*typeset.Leading))
}

// TeXColor prints a colour without its opacity.
func TeXColor(c color.Color) string {
	v := straight(c)
	return fmt.Sprintf("{rgb,255:red,%d;green,%d;blue,%d}", v.R, v.G, v.B)
}

func texPaint(key string, c color.Color) string {
	options := key + "=" + TeXColor(c)
	if alpha := straight(c).A; alpha < 255 {
		options += ", " + key + " opacity=" + decimal(float64(alpha)/255)
	}
	return options
}

// TeXFill prints the options that fill a path.
func TeXFill(c color.Color) string { return texPaint("fill", c) }

// TeXPen prints the options that stroke a path. The dashes come in pairs.
func TeXPen(pen draw.LineStyle) string {
	if pen.Width == 0 {
		return "draw=none"
	}
	options := texPaint("draw", pen.Color) + ", line width=" + TeXLength(pen.Width)
	var words []string
	for i := 0; i < len(pen.Dashes); i += 2 {
		words = append(words, "on", TeXLength(pen.Dashes[i]), "off", TeXLength(pen.Dashes[i+1]))
	}
	if words != nil {
		options += ", dash pattern=" + strings.Join(words, " ")
	}
	if pen.DashOffs != 0 {
		options += ", dash phase=" + TeXLength(pen.DashOffs)
	}
	return options
}
