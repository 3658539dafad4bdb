package figure

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/typeset"
)

// pgfplots returns a tikzpicture with one axis a panel, in data coordinates.
// Captions and legends are nodes at the places they have in the other formats.
func (p *page) pgfplots() []byte {
	var out bytes.Buffer
	out.WriteString("% Preamble: \\usepackage{pgfplots} \\pgfplotsset{compat=1.16}\n")
	fmt.Fprintf(&out, "\\begin{tikzpicture}[line join=round, font=%s]\n", texFont(p.fontSize-1))
	fmt.Fprintf(&out, "\\useasboundingbox (0,0) rectangle %s;\n", texPoint(p.size))
	for _, a := range p.panels {
		a.writeAxis(&out)
		for _, l := range slices.Concat(a.notes, a.captions()) {
			l.writeNode(&out)
		}
	}
	for _, l := range p.legends {
		l.writeTikZ(&out)
	}
	out.WriteString("\\end{tikzpicture}%\n")
	return out.Bytes()
}

func (a *axes) writeAxis(out *bytes.Buffer) {
	fmt.Fprintf(out, "\\begin{axis}[at={%s}, scale only axis, width=%sbp, height=%sbp,\n",
		texPoint(a.frame.min), decimal(a.frame.size().x), decimal(a.frame.size().y))
	a.writeScale(out, "x", a.x, a.xTicks)
	a.writeScale(out, "y", a.y, a.yTicks)
	if a.Sketch {
		out.WriteString("  hide axis]\n")
	} else {
		fmt.Fprintf(out, "  scaled ticks=false, grid=major, grid style={black!11, line width=%gbp}, axis line style={line width=%gbp},\n", gridLine, frameLine)
		fmt.Fprintf(out, "  tick style={black, line width=%gbp}, major tick length=%gbp, minor tick length=%gbp,\n", frameLine, tickLength, tickLength/2)
		fmt.Fprintf(out, "  tick label style={inner sep=%gbp, align=center}]\n", textGap)
	}
	for _, t := range a.traces() {
		if len(t.points) == 0 {
			continue
		}
		if t.comment != "" {
			fmt.Fprintf(out, "%% %s\n", strings.Trim(strconv.QuoteToASCII(t.comment), `"`))
		}
		fmt.Fprintf(out, "\\addplot[%s] coordinates {", t.options())
		for i, p := range t.points {
			if i%4 == 0 {
				out.WriteString("\n ")
			}
			fmt.Fprintf(out, " (%s,%s)", a.x.texValue(p.x), a.y.texValue(p.y))
		}
		if t.closed {
			out.WriteString("} -- cycle;\n")
		} else {
			out.WriteString("};\n")
		}
	}
	out.WriteString("\\end{axis}\n")
}

// fitsTeX reports whether TeX, which computes with about six digits, can map
// the values itself. If not, they are written as shares of the axis.
func (s scale) fitsTeX() bool {
	span, size := s.high-s.low, max(-s.low, s.high)
	if s.log {
		return span > 0.1 && size < 100
	}
	return span > 1e-3*size && 1e-30 < size && size < 1e30
}

// texValue prints v, drawn in to where TeX's lengths cannot overflow.
func (s scale) texValue(v float64) string {
	const far = 4
	if u := s.unit(v); !s.fitsTeX() {
		return strconv.FormatFloat(max(-far, min(1+far, u)), 'f', 5, 64)
	}
	return strconv.FormatFloat(max(s.value(-far), min(s.value(1+far), v)), 'g', 7, 64)
}

func (a *axes) writeScale(out *bytes.Buffer, name string, s scale, ticks []tick) {
	var major, minor, labels []string
	for _, t := range ticks {
		if t.minor {
			minor = append(minor, s.texValue(t.value))
		} else {
			major, labels = append(major, s.texValue(t.value)), append(labels, "{"+a.small(t.label).LaTeX()+"}")
		}
	}
	fmt.Fprintf(out, "  %[1]smin=%[2]s, %[1]smax=%[3]s,", name, s.texValue(s.value(0)), s.texValue(s.value(1)))
	if !s.fitsTeX() {
		fmt.Fprintf(out, " %% shares of the axis from %g to %g\n ", s.value(0), s.value(1))
	} else if s.log {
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

// texMarkers holds each marker's hollow and filled name, and its turn in degrees.
var texMarkers = [...]struct {
	hollow, filled string
	turn           int
}{
	Round: {"o", "*", 0}, Square: {"square", "square*", 0}, Diamond: {"square", "square*", 45},
	TriangleUp: {"triangle", "triangle*", 0}, TriangleDown: {"triangle", "triangle*", 180},
	TriangleLeft: {"triangle", "triangle*", 90}, TriangleRight: {"triangle", "triangle*", 270},
	Cross: {"x", "x", 0}, Plus: {"+", "+", 0}, Pentagon: {"pentagon", "pentagon*", 0}, Asterisk: {"asterisk", "asterisk", 0},
}

func (t trace) options() string {
	var options []string
	s := t.style
	switch {
	case s.Dash != NoLine:
		options = append(options, "draw="+texColor(s.Color), "line width="+decimal(s.Width)+"bp")
	case s.Marker != NoMarker:
		options = append(options, "only marks")
	default:
		options = append(options, "draw=none")
	}
	if pattern := dashPatterns[s.Dash]; pattern != nil {
		var words []string
		for i := 0; i < len(pattern); i += 2 {
			words = append(words, fmt.Sprintf("on %gbp off %gbp", pattern[i], pattern[i+1]))
		}
		options = append(options, "dash pattern="+strings.Join(words, " "))
	}
	if t.fill != "" {
		options = append(options, "fill="+texColor(t.fill))
	}
	if t.band {
		options = append(options, fmt.Sprintf("fill opacity=%g", bandOpacity))
	}
	if t.arrow && !t.closed {
		options = append(options, "-stealth")
	}
	if s.Marker != NoMarker {
		marker, radius := texMarkers[s.Marker], markerRadius*markerShapes[s.Marker].radius
		if s.Filled {
			marker.hollow = marker.filled
		}
		if s.Marker == Square || s.Marker == Diamond { // TikZ measures half a side
			radius *= 0.71
		}
		options = append(options, fmt.Sprintf("mark=%s, mark size=%sbp,\n  mark options={solid, line width=%gbp, draw=%s, fill=%[4]s, rotate=%d}",
			marker.hollow, decimal(radius), markerLine, texColor(s.Color), marker.turn))
	}
	return strings.Join(options, ", ")
}

func (l label) writeNode(out *bytes.Buffer) {
	if l.text.Width == 0 {
		return
	}
	options := "font=" + texFont(l.text.Size)
	if l.upwards {
		options += ", rotate=90"
	}
	l.writeAt(out, l.center, options)
}

func (l label) writeAt(out *bytes.Buffer, at point, options string) {
	if l.color != Black {
		options += ", text=" + texColor(l.color)
	}
	// The strut gives every label the height that it has in the other formats.
	fmt.Fprintf(out, "\\node[inner sep=0, align=center, %s] at %s {\\vphantom{Ag}%s};\n", options, texPoint(at), l.text.LaTeX())
}

func (l legend) writeTikZ(out *bytes.Buffer) {
	out.WriteString("% Legend\n")
	if l.framed {
		fmt.Fprintf(out, "\\draw[gray, fill=white, line width=%gbp] %s rectangle %s;\n", gridLine, texPoint(l.box().min), texPoint(l.box().max))
	}
	for i, e := range l.entries {
		sample, text := l.row(i)
		middle := sample.center()
		line := trace{style: e.style}
		line.style.Marker = NoMarker
		if e.kind == Bars {
			fmt.Fprintf(out, "\\path[%s] %s rectangle %s;\n", trace{style: barOutline, fill: e.style.Color}.options(), texPoint(sample.min), texPoint(sample.max))
		} else if e.style.Dash != NoLine {
			fmt.Fprintf(out, "\\path[%s] %s -- %s;\n", line.options(), texPoint(point{sample.min.x, middle.y}), texPoint(point{sample.max.x, middle.y}))
		}
		if e.style.Marker != NoMarker {
			e.style.Dash = NoLine
			fmt.Fprintf(out, "\\path[%s] plot coordinates {%s};\n", trace{style: e.style}.options(), texPoint(middle))
		}
		text.writeAt(out, point{text.box().min.x, middle.y}, "anchor=west")
	}
}

func texPoint(p point) string { return fmt.Sprintf("(%sbp,%sbp)", decimal(p.x), decimal(p.y)) }

func texFont(size float64) string {
	return fmt.Sprintf("\\fontsize{%s}{%s}\\selectfont", decimal(size), decimal(size*typeset.Leading))
}

func texColor(c Color) string {
	v := c.parse()
	return fmt.Sprintf("{rgb,255:red,%d;green,%d;blue,%d}", v.R, v.G, v.B)
}
