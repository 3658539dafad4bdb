package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"example.com/polarisac/isac/internal/typeset"
)

// SVG and EPS are written here and not by gonum's vgsvg and vgeps, which would
// repeat a glyph's outline at every use. vgeps also writes the time and a
// malformed first line.

// decimal prints a length to a hundredth of a point.
func decimal(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100+0, 'f', -1, 64) }

func decimals(values []float64) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = decimal(v)
	}
	return strings.Join(words, " ")
}

// pathText prints each part of a path through its format in the array, which is
// indexed by vg's part types.
func pathText(path vg.Path, formats [vg.CloseComp + 1]string) string {
	var out strings.Builder
	for _, part := range path {
		if part.Type == vg.CloseComp {
			out.WriteString(formats[part.Type])
			continue
		}
		var numbers []float64
		for _, p := range part.Control {
			numbers = append(numbers, float64(p.X), float64(p.Y))
		}
		fmt.Fprintf(&out, formats[part.Type], decimals(append(numbers, float64(part.Pos.X), float64(part.Pos.Y))))
	}
	return out.String()
}

// usedGlyphs lists the marks' glyphs in the order of first use.
func usedGlyphs(marks []mark) []*typeset.Glyph {
	var glyphs []*typeset.Glyph
	for _, m := range marks {
		if m.glyph != nil && !slices.Contains(glyphs, m.glyph) {
			glyphs = append(glyphs, m.glyph)
		}
	}
	return glyphs
}

// glyphMatrix prints the map from a glyph's outline to the page.
func (m mark) glyphMatrix() string {
	k, origin := m.size/typeset.Em, decimals([]float64{m.points[0].x, m.points[0].y})
	if m.upwards {
		return fmt.Sprintf("0 %.4g %.4g 0 %s", k, -k, origin)
	}
	return fmt.Sprintf("%.4g 0 0 %.4g %s", k, k, origin)
}

func (p *page) svg() []byte {
	syntax := [...]string{vg.MoveComp: "M%s", vg.LineComp: "L%s", vg.CurveComp: "C%s", vg.CloseComp: "Z"}
	marks := p.marks()
	var out bytes.Buffer
	fmt.Fprintf(&out, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s">
<rect width="%[1]s" height="%[2]s" fill="#FFFFFF"/>
<defs>
`, decimal(p.size.x), decimal(p.size.y))
	for _, g := range usedGlyphs(marks) {
		fmt.Fprintf(&out, "<path id=\"%s\" d=\"%s\"/>\n", g.Name, pathText(g.Outline, syntax))
	}
	fmt.Fprintf(&out, "</defs>\n<g transform=\"matrix(1 0 0 -1 0 %s)\" stroke-linejoin=\"round\">\n", decimal(p.size.y))
	for _, m := range marks {
		hex := fmt.Sprintf("#%02X%02X%02X", m.color.R, m.color.G, m.color.B)
		switch {
		case m.glyph != nil:
			fmt.Fprintf(&out, `<use xlink:href="#%s" transform="matrix(%s)" fill="%s"`, m.glyph.Name, m.glyphMatrix(), hex)
		case m.filled():
			fmt.Fprintf(&out, `<path d="%s" fill="%s"`, pathText(m.path(), syntax), hex)
		default:
			fmt.Fprintf(&out, `<path d="%s" fill="none" stroke="%s" stroke-width="%s"`, pathText(m.path(), syntax), hex, decimal(m.width))
		}
		if m.dash != Solid {
			fmt.Fprintf(&out, ` stroke-dasharray="%s"`, decimals(dashPatterns[m.dash]))
		}
		if m.color.A < 255 {
			fmt.Fprintf(&out, ` fill-opacity="%s"`, decimal(float64(m.color.A)/255))
		}
		out.WriteString("/>\n")
	}
	out.WriteString("</g>\n</svg>\n")
	return out.Bytes()
}

const epsProlog = `%%LanguageLevel: 2
%%Pages: 1
%%EndComments
%%BeginProlog
/polarisac 20 dict def polarisac begin
/m /moveto load def /l /lineto load def /c /curveto load def /z /closepath load def
/s {0 setdash setlinewidth stroke} bind def
/t {gsave concat exec fill grestore} bind def
`

func (p *page) eps() []byte {
	syntax := [...]string{vg.MoveComp: "%s m\n", vg.LineComp: "%s l\n", vg.CurveComp: "%s c\n", vg.CloseComp: "z\n"}
	marks := p.marks()
	var out bytes.Buffer
	fmt.Fprintf(&out, "%%!PS-Adobe-3.0 EPSF-3.0\n%%%%BoundingBox: 0 0 %.0f %.0f\n%%%%HiResBoundingBox: 0 0 %s %s\n%s",
		math.Ceil(p.size.x), math.Ceil(p.size.y), decimal(p.size.x), decimal(p.size.y), epsProlog)
	for _, g := range usedGlyphs(marks) {
		fmt.Fprintf(&out, "/%s {\n%s} def\n", g.Name, pathText(g.Outline, syntax))
	}
	out.WriteString("end\n%%EndProlog\n%%Page: 1 1\npolarisac begin gsave 1 setlinejoin\n")
	var current color.NRGBA
	for _, m := range marks {
		if m.color != current {
			current = m.color
			// PostScript has no transparency: blend with the white page.
			tint := func(v uint8) float64 { return 1 - float64(m.color.A)/255*(1-float64(v)/255) }
			fmt.Fprintf(&out, "%.3f %.3f %.3f setrgbcolor\n", tint(m.color.R), tint(m.color.G), tint(m.color.B))
		}
		switch {
		case m.glyph != nil:
			fmt.Fprintf(&out, "{%s} [%s] t\n", m.glyph.Name, m.glyphMatrix())
		case m.filled():
			fmt.Fprintf(&out, "%sfill\n", pathText(m.path(), syntax))
		default:
			fmt.Fprintf(&out, "%s%s [%s] s\n", pathText(m.path(), syntax), decimal(m.width), decimals(dashPatterns[m.dash]))
		}
	}
	out.WriteString("grestore end showpage\n%%EOF\n")
	return out.Bytes()
}
