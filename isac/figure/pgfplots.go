package figure

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"example.com/polarisac/isac/internal/render/ink"
	"example.com/polarisac/isac/internal/render/tex"
)

// Words of pdfLaTeX's memory, of which an empty document leaves 3.1 million. The costs of a point
// and a byte are measured, and rounded up.
const (
	texBudget = 2_200_000 // for one picture
	pointCost = 400       // of a point in an \addplot command
	plotCost  = 2000      // of the command itself
	byteCost  = 1.2       // of plain TikZ paths
)

// A texFile is a tikzpicture being written.
type texFile struct {
	bytes.Buffer
	spent     int // of texBudget
	omissions []string
}

// pgfplots returns a tikzpicture with one axis a panel, and its series in data coordinates. Layers,
// captions and legends are paths and nodes, at the places they have in the other formats.
func (p *page) pgfplots() *texFile {
	out := new(texFile)
	out.WriteString("% Preamble: \\usepackage{pgfplots} \\pgfplotsset{compat=1.16}\n")
	fmt.Fprintf(out, "\\begin{tikzpicture}[line join=round, font=%s]\n", ink.TeXFont(p.fontSize-1))
	fmt.Fprintf(out, "\\useasboundingbox (0,0) rectangle %s;\n", ink.TeXPoint(p.size))
	for i, a := range p.panels {
		out.writePanel(a, i+1)
		if a.strip != nil {
			out.writePanel(a.strip, i+1)
		}
	}
	for _, l := range p.legends {
		out.WriteString("% Legend\n")
		out.writeMarks(l.marks())
	}
	out.WriteString("\\end{tikzpicture}%\n")
	return out
}

func (out *texFile) writeMarks(marks []ink.Mark) {
	source, _ := ink.TikZ(marks) // only a layer can hold an image
	out.Write(source)
}

func comment(name string) string {
	if name == "" {
		return ""
	}
	return "% " + strings.Trim(strconv.QuoteToASCII(name), `"`) + "\n"
}

func (out *texFile) writePanel(a *axes, number int) {
	plots, cost := a.addplots()
	paths := a.contents[:len(a.Layers)]
	if out.spent+cost <= texBudget {
		out.spent += cost
	} else {
		out.WriteString("% Too many points for pgfplots: the data are plain paths.\n")
		plots, paths = "", a.contents
	}
	if len(paths) > 0 {
		out.writeMarks(a.grid.marks)
	}
	var missing []string
	for _, d := range paths {
		source, ok := ink.TikZ(d.marks)
		if cost := int(byteCost * float64(len(source))); ok && out.spent+cost <= texBudget {
			out.spent += cost
			fmt.Fprintf(out, "%s%s", comment(d.name), source)
		} else {
			missing = append(missing, cmp.Or(d.name, "data without a label"))
		}
	}
	out.writeAxis(a, len(paths) == 0)
	fmt.Fprintf(out, "%s\\end{axis}\n", plots)
	// The small captions are the labels of the ticks, which pgfplots sets itself.
	out.writeMarks(slices.DeleteFunc(slices.Clone(a.captions), func(m ink.Mark) bool { return m.Text == nil || m.Text.Size < a.fontSize.Points() }))
	out.writeMarks(a.notes)
	if missing != nil {
		remark := fmt.Sprintf("The .tex file leaves out %s in panel %d: too much for TeX's memory. Use the PDF.", strings.Join(slices.Compact(missing), ", "), number)
		out.omissions = append(out.omissions, remark)
		fmt.Fprintf(out, "\\node[fill=white, draw=red, align=center, text width=%s] at %s {%s};\n",
			ink.TeXLength(0.8*a.frame.Size().X), ink.TeXPoint(a.frame.Center()), tex.Escape(remark))
	}
}

func (out *texFile) writeAxis(a *axes, withGrid bool) {
	fmt.Fprintf(out, "\\begin{axis}[at={%s}, scale only axis, width=%s, height=%s,\n",
		ink.TeXPoint(a.frame.Min), ink.TeXLength(a.frame.Size().X), ink.TeXLength(a.frame.Size().Y))
	out.writeScale("x", a.x, a.plot.X.Tick.Marker.Ticks(a.x.low, a.x.high))
	out.writeScale("y", a.y, a.plot.Y.Tick.Marker.Ticks(a.y.low, a.y.high))
	if a.Sketch {
		out.WriteString("  hide axis]\n")
		return
	}
	if withGrid {
		fmt.Fprintf(out, "  grid=major, grid style={black!11, line width=%gbp},\n", gridLine)
	}
	fmt.Fprintf(out, "  scaled ticks=false, axis line style={line width=%gbp},\n", frameLine)
	fmt.Fprintf(out, "  tick style={black, line width=%gbp}, major tick length=%gbp, minor tick length=%gbp,\n", frameLine, tickLength, tickLength/2)
	fmt.Fprintf(out, "  tick label style={inner sep=%gbp, align=center}]\n", textGap)
}

// addplots returns the commands that draw all but the layers, and their cost.
func (a *axes) addplots() (string, int) {
	var out strings.Builder
	cost := 0
	for _, d := range a.contents[len(a.Layers):] {
		points, options, end := texPlot(d.plotter)
		if len(points) == 0 {
			continue
		}
		if _, ok := d.plotter.(*plotter.Scatter); !ok {
			points = ink.Thin(points, ink.TeXTolerance, func(p plotter.XY) vg.Point { return placed(a.frame, a.plot, p) })
		}
		cost += plotCost + pointCost*len(points)
		fmt.Fprintf(&out, "%s\\addplot[%s] coordinates {", comment(d.name), options)
		for i, p := range points {
			if i%4 == 0 {
				out.WriteString("\n ")
			}
			fmt.Fprintf(&out, " (%s,%s)", a.x.texValue(p.X), a.y.texValue(p.Y))
		}
		fmt.Fprintf(&out, "}%s;\n", end)
	}
	return out.String(), cost
}

// texPlot returns the parts of the \addplot command for a plotter of [axes.drawings].
func texPlot(p plot.Plotter) (points plotter.XYs, options, end string) {
	switch p := p.(type) {
	case *plotter.Line:
		return p.XYs, ink.TeXPen(p.LineStyle), ""
	case arrow:
		return p.XYs, ink.TeXPen(p.LineStyle) + ", -stealth", ""
	case *plotter.Polygon:
		if options = ink.TeXPen(p.LineStyle); p.Color != nil {
			options += ", " + ink.TeXFill(p.Color)
		}
		return p.XYs[0], options, " -- cycle"
	case *plotter.Scatter:
		g := p.Shape.(glyph)
		shape := markerShapes[g.Marker]
		if g.filled && !shape.spoked {
			shape.tex = strings.TrimPrefix(shape.tex, "o") + "*"
		}
		if g.Marker == Square || g.Marker == Diamond { // TikZ measures half a side
			shape.radius *= 0.71
		}
		return p.XYs, fmt.Sprintf("only marks, mark=%s, mark size=%s,\n  mark options={solid, line width=%gbp, draw=%s, fill=%s, rotate=%d}",
			shape.tex, ink.TeXLength(p.Radius*vg.Length(shape.radius)), markerLine, ink.TeXColor(outlineOf(p.Color)), ink.TeXColor(p.Color), shape.texTurn), ""
	}
	return nil, "", ""
}

// fitsTeX reports whether TeX, which computes with about six digits, can map
// the values itself. If not, they are written as shares of the axis.
func (s scale) fitsTeX() bool {
	size := max(-s.forward(s.low), s.forward(s.high))
	if s.Log {
		return s.Scale == nil && s.span() > 0.1 && size < 100
	}
	return s.Scale == nil && s.span() > 1e-3*size && 1e-30 < size && size < 1e30
}

// texValue prints v, drawn in to where TeX's lengths cannot overflow.
func (s scale) texValue(v float64) string {
	const far = 4
	if !s.fitsTeX() {
		return strconv.FormatFloat(max(-far, min(1+far, s.unit(v))), 'f', 5, 64)
	}
	return strconv.FormatFloat(max(s.value(-far), min(s.value(1+far), v)), 'g', 7, 64)
}

func (out *texFile) writeScale(name string, s scale, ticks []plot.Tick) {
	var major, minor, labels []string
	for _, t := range ticks {
		if t.IsMinor() {
			minor = append(minor, s.texValue(t.Value))
			continue
		}
		var lines []string
		for _, line := range tex.Parse(t.Label) {
			lines = append(lines, tex.Source(line))
		}
		major, labels = append(major, s.texValue(t.Value)), append(labels, "{"+strings.Join(lines, `\\{}`)+"}")
	}
	if !s.fitsTeX() {
		fmt.Fprintf(out, "  %[1]smin=0, %[1]smax=1, %% shares of the axis from %g to %g\n ", name, s.low, s.high)
	} else if fmt.Fprintf(out, "  %[1]smin=%[2]s, %[1]smax=%[3]s,", name, s.texValue(s.low), s.texValue(s.high)); s.Log {
		fmt.Fprintf(out, " %smode=log,", name)
	}
	if len(major) == 0 {
		fmt.Fprintf(out, " %[1]stick=\\empty, %[1]sminorticks=false,\n", name)
		return
	}
	fmt.Fprintf(out, " %[1]stick={%[2]s},\n  %[1]sticklabels={%[3]s},\n", name, strings.Join(major, ","), strings.Join(labels, ","))
	if len(minor) > 0 {
		fmt.Fprintf(out, "  minor %stick={%s},\n", name, strings.Join(minor, ","))
	} else {
		fmt.Fprintf(out, "  %sminorticks=false,\n", name)
	}
}
