package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"

	"example.com/polarisac/isac/internal/typeset"
)

// paint draws the page on one of gonum's canvases. Text goes as outlines,
// because vgpdf garbles every letter outside ASCII.
func (p *page) paint(c vg.Canvas) {
	for _, m := range p.marks() {
		c.SetColor(m.color)
		if m.filled() {
			c.Fill(m.path())
			continue
		}
		var dashes []vg.Length
		for _, length := range dashPatterns[m.dash] {
			dashes = append(dashes, vg.Length(length))
		}
		c.SetLineWidth(vg.Length(m.width))
		c.SetLineDash(dashes, 0)
		c.Stroke(m.path())
	}
}

func (m mark) path() vg.Path {
	if m.glyph != nil {
		return m.glyphPath()
	}
	var path vg.Path
	path.Move(m.points[0].vg())
	for _, p := range m.points[1:] {
		path.Line(p.vg())
	}
	if m.closed {
		path.Close()
	}
	return path
}

func (m mark) glyphPath() vg.Path {
	place := func(q vg.Point) vg.Point {
		if m.upwards {
			q = vg.Point{X: -q.Y, Y: q.X}
		}
		return m.points[0].vg().Add(q.Scale(vg.Length(m.size / typeset.Em)))
	}
	path := slices.Clone(m.glyph.Outline)
	for i := range path {
		part := &path[i]
		part.Pos = place(part.Pos)
		if part.Type == vg.CurveComp {
			part.Control = []vg.Point{place(part.Control[0]), place(part.Control[1])}
		}
	}
	return path
}

// straightAlpha undoes a slip of vgpdf, which takes premultiplied colours for
// straight ones and so turns every translucent band grey.
type straightAlpha struct{ *vgpdf.Canvas }

func (c straightAlpha) SetColor(v color.Color) {
	if straight, ok := v.(color.NRGBA); ok {
		v = color.RGBA(straight)
	}
	c.Canvas.SetColor(v)
}

var pdfDate = regexp.MustCompile(`Date \(D:\d{14}`)

func (p *page) pdf() ([]byte, error) {
	c := vgpdf.New(vg.Length(p.size.x), vg.Length(p.size.y))
	p.paint(straightAlpha{c})
	var out bytes.Buffer
	if _, err := c.WriteTo(&out); err != nil {
		return nil, err
	}
	// A fixed date of the same length keeps the offsets valid, and leaves alone
	// the global defaults of the PDF library, which the user may also be using.
	return pdfDate.ReplaceAllLiteral(out.Bytes(), []byte("Date (D:20000101000000")), nil
}

func (p *page) png(dpi int) ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(p.size.x), vg.Length(p.size.y)), vgimg.UseDPI(dpi))
	p.paint(c)
	var picture image.Image = c.Image()
	if rgba, ok := picture.(*image.RGBA); ok {
		picture = withPalette(rgba)
	}
	var out bytes.Buffer
	if err := png.Encode(&out, picture); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes(), dpi), nil
}

// withPalette keeps the 256 commonest colours, which makes the file less than
// half as large. Only blends on the edges of lines are rare enough to change.
func withPalette(picture *image.RGBA) *image.Paletted {
	pixel := func(i int) uint32 { return binary.BigEndian.Uint32(picture.Pix[4*i:]) }
	rgba := func(v uint32) color.RGBA {
		return color.RGBA{R: uint8(v >> 24), G: uint8(v >> 16), B: uint8(v >> 8), A: 255}
	}
	out := image.NewPaletted(picture.Rect, nil)
	eachRun := func(visit func(v uint32, from, to int)) {
		for from, to := 0, 1; from < len(out.Pix); to++ {
			if to == len(out.Pix) || pixel(to) != pixel(from) {
				visit(pixel(from), from, to)
				from = to
			}
		}
	}
	counts := map[uint32]int{}
	eachRun(func(v uint32, from, to int) { counts[v] += to - from })
	colors := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(colors, func(a, b uint32) int { return counts[b] - counts[a] })
	// One colour from each cell of a coarse grid, or the many greys of the
	// text would crowd out the blends of a thin coloured line.
	cells := map[uint32]bool{}
	for rank, v := range colors {
		if cell := v & 0xF0F0F000; len(out.Palette) < 256 && (rank < 32 || !cells[cell]) {
			out.Palette, cells[cell] = append(out.Palette, rgba(v)), true
		}
	}
	indices := make(map[uint32]uint8, len(colors))
	for _, v := range colors {
		indices[v] = uint8(out.Palette.Index(rgba(v)))
	}
	eachRun(func(v uint32, from, to int) {
		index := indices[v]
		for i := from; i < to; i++ {
			out.Pix[i] = index
		}
	})
	return out
}

// withResolution adds the pHYs chunk, which image/png does not write and
// without which LaTeX and publishers take the picture for 72 dpi.
func withResolution(file []byte, dpi int) []byte {
	const headerEnd = 8 + 25 // signature and IHDR chunk
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(chunk, perMetre), perMetre), 1)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	return slices.Insert(file, headerEnd, chunk...)
}
