package ink

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// PNG returns the page as a PNG file with the given dots per inch.
func (p Page) PNG(dpi int) ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(p.Size.X, p.Size.Y), vgimg.UseDPI(dpi))
	colors, shaded := map[color.NRGBA]bool{}, false
	for _, m := range p.Marks {
		m.rasterize(c, vg.Inch/vg.Length(dpi))
		colors[m.color] = true
		shaded = shaded || m.Image != nil || len(colors) > exactColors
	}
	var picture image.Image = c.Image()
	if rgba, ok := picture.(*image.RGBA); ok && !shaded {
		picture = withPalette(rgba)
	}
	var out bytes.Buffer
	if err := png.Encode(&out, picture); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes(), dpi), nil
}

// rasterize paints a mark. The rasterizer's time is quadratic in the edges that cross a row of
// pixels, so a long line is thinned to the pixels and stroked in pieces, or filled in strips.
func (m Mark) rasterize(c *vgimg.Canvas, pixel vg.Length) {
	line := m.longLine(pixel / 2)
	switch {
	case line == nil || len(line) <= manyPoints && m.color.A < 255: // pieces overlap, which would show
		m.paint(c, m.color)
	case m.width > 0:
		for _, piece := range m.pieces(line, 8) {
			if !piece.isHidden(c.Image(), pixel) {
				piece.paint(c, m.color)
			}
		}
	default:
		width := 16 * pixel // whole pixels leave no seam
		for x := width * vg.Length(math.Floor((m.Bounds.Min.X / width).Points())); x < m.Bounds.Max.X; x += width {
			strip := draw.Canvas{Canvas: c, Rectangle: vg.Rectangle{Min: vg.Point{X: x}, Max: vg.Point{X: x + width}}}
			strip.FillPolygon(m.color, strip.ClipPolygonX(line))
		}
	}
}

// isHidden reports whether the picture has the stroke's colour already, along its middle and both
// edges. Most of a line that crosses itself all over is hidden, and looking is far quicker than painting.
func (m Mark) isHidden(picture image.Image, pixel vg.Length) bool {
	rgba, ok := picture.(*image.RGBA)
	if !ok || m.color.A < 255 {
		return false
	}
	for i := 1; i < len(m.Path); i++ {
		from, to := m.Path[i-1].Pos.Scale(1/pixel), m.Path[i].Pos.Scale(1/pixel)
		length := max(Distance(from, to), 1e-9)
		along := to.Sub(from).Scale(1 / length)
		edge := vg.Point{X: -along.Y, Y: along.X}.Scale(m.width / pixel / 2)
		for gone := vg.Length(0); gone < length+2; gone += 2 {
			middle := from.Add(along.Scale(min(gone, length)))
			for _, p := range [...]vg.Point{middle, middle.Add(edge), middle.Sub(edge)} {
				if rgba.RGBAAt(int(p.X), rgba.Rect.Max.Y-1-int(p.Y)) != color.RGBA(m.color) {
					return false
				}
			}
		}
	}
	return true
}

// exactColors is how many colours withPalette is sure to keep.
const exactColors = 32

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
		if cell := v & 0xF0F0F000; len(out.Palette) < 256 && (rank < exactColors || !cells[cell]) {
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
