package ink

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"regexp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgeps"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Page is marks, from back to front, on white paper. The same page gives the same bytes.
type Page struct {
	Size  vg.Point
	Marks []Mark
}

func contents(c io.WriterTo) ([]byte, error) {
	var out bytes.Buffer
	_, err := c.WriteTo(&out)
	return out.Bytes(), err
}

// rounded returns the mark to a hundredth of a point, which keeps files short.
func (m Mark) rounded() Mark {
	round := func(v vg.Length) vg.Length { return vg.Length(math.Round(100*v.Points())/100 + 0) }
	m.Path = mapped(m.Path, func(p vg.Point) vg.Point { return vg.Point{X: round(p.X), Y: round(p.Y)} })
	return m
}

// PDF returns the page as a PDF file.
func (p Page) PDF() ([]byte, error) {
	c := vgpdf.New(p.Size.X, p.Size.Y)
	for _, m := range p.Marks {
		m.paint(c, color.RGBA(m.color)) // vgpdf takes premultiplied colours for straight ones, which greys a band
	}
	file, err := contents(c)
	// A fixed date of the same length keeps the offsets valid, and leaves alone
	// the global defaults of the PDF library, which the user may also be using.
	return regexp.MustCompile(`Date \(D:\d{14}`).ReplaceAllLiteral(file, []byte("Date (D:20000101000000")), err
}

// SVG returns the page as an SVG file.
func (p Page) SVG() ([]byte, error) {
	c := vgsvg.New(p.Size.X, p.Size.Y)
	c.SetColor(color.White)
	c.Fill(vg.Rectangle{Max: p.Size}.Path())
	for _, m := range p.Marks {
		m.rounded().paint(c, m.color)
	}
	file, err := contents(c)
	return bytes.Replace(file, []byte("<g "), []byte(`<g stroke-linejoin="round" `), 1), err
}

// EPS returns the page as encapsulated PostScript, with translucent colours blended with white.
func (p Page) EPS() ([]byte, error) {
	c := vgeps.New(p.Size.X, p.Size.Y)
	for _, m := range p.Marks {
		marks := []Mark{m}
		if m.Image != nil { // vgeps panics on a picture
			marks = Record(m.Bounds, func(c draw.Canvas) { paintPixels(c, m.Bounds, m.Image) })
		}
		for _, m := range marks {
			tint := func(v uint8) uint8 { return 255 - uint8(int(m.color.A)*int(255-v)/255) }
			m.rounded().paint(c, color.NRGBA{R: tint(m.color.R), G: tint(m.color.G), B: tint(m.color.B), A: 255})
		}
	}
	file, err := contents(c)
	// The head that vgeps writes has the time, a malformed first line and a box in fractions.
	_, body, _ := bytes.Cut(file, []byte("%%EndComments\n"))
	return fmt.Appendf(nil, "%%!PS-Adobe-3.0 EPSF-3.0\n%%%%BoundingBox: 0 0 %.0f %.0f\n%%%%HiResBoundingBox: 0 0 %.2f %.2f\n%%%%EndComments\n1 setlinejoin%s%%%%EOF\n",
		math.Ceil(p.Size.X.Points()), math.Ceil(p.Size.Y.Points()), p.Size.X, p.Size.Y, body), err
}
