// Package typeset turns a label, as package tex reads it, into glyph outlines.
package typeset

import (
	"strings"
	"unicode"

	"example.com/polarisac/isac/internal/render/tex"
)

// Proportions of the font size.
const (
	Leading    = 1.15 // from one baseline to the next
	ascent     = 0.75
	Descent    = 0.25 // from the baseline to the foot of a block
	scriptSize = 0.72
	supRise    = 0.38
	subDrop    = 0.2
)

// A Block is a label set in centred lines. Lengths are in points.
type Block struct {
	Size          float64 // of the font
	Width, Height float64
	Glyphs        []Placed
	lines         [][]tex.Atom
}

// A Placed glyph has its origin at (X, Y) from the centre of its block.
type Placed struct {
	Glyph      *Glyph
	X, Y, Size float64
}

// Set typesets a label at a font size, breaking lines longer than maxWidth.
func Set(label string, size, maxWidth float64) Block {
	b := Block{Size: size}
	for _, line := range tex.Parse(label) {
		b.lines = append(b.lines, wrap(line, size, max(maxWidth, 4*size))...)
	}
	b.Height = size * (ascent + Descent + Leading*float64(len(b.lines)-1))
	for i, line := range b.lines {
		width := widthOf(line, size)
		b.Width = max(b.Width, width)
		b.put(line, -width/2, b.Height/2-size*(ascent+Leading*float64(i)), size)
	}
	return b
}

// LaTeX returns the block as source for a TikZ node with `align` set.
func (b Block) LaTeX() string {
	lines := make([]string, len(b.lines))
	for i, line := range b.lines {
		lines[i] = tex.Source(line)
	}
	return strings.Join(lines, `\\{}`)
}

func widthOf(atoms []tex.Atom, size float64) float64 { return new(Block).put(atoms, 0, 0, size) }

// wrap breaks at spaces, and inside a word only if it fills a line.
func wrap(line []tex.Atom, size, maxWidth float64) [][]tex.Atom {
	var lines [][]tex.Atom
	width, space := 0.0, 0
	for i := 0; i < len(line); i++ {
		if line[i].Char == ' ' && line[i].Sub == nil && line[i].Sup == nil {
			space = i
		}
		if width += widthOf(line[i:i+1], size); width <= maxWidth || i == 0 {
			continue
		}
		end, next := i, i
		if space > 0 {
			end, next = space, space+1
		}
		lines, line = append(lines, line[:end]), line[next:]
		width, space, i = 0, 0, -1
	}
	return append(lines, line)
}

// put places atoms on the baseline y from x on, and returns where they end.
func (b *Block) put(atoms []tex.Atom, x, y, size float64) float64 {
	for _, a := range atoms {
		slant := 0.0
		if a.Face == tex.Italic {
			slant = 0.06 * size
		}
		if a.Char != 0 {
			width := b.putGlyph(glyphOf(a.Char, a.Face), x, y, size)
			if a.Accent != 0 {
				accent, rise := glyphOf(a.Accent, tex.Roman), 0.0
				if !unicode.IsLower(a.Char) || strings.ContainsRune("bdfhijkltβδζθλξϕψ", a.Char) {
					rise = 0.22 * size
				}
				b.putGlyph(accent, x+slant+(width-accent.advance*size/Em)/2, y+rise, size)
			}
			x += width
		}
		if a.Sub == nil && a.Sup == nil {
			x += slant / 2
			continue
		}
		x = 0.03*size + max(b.put(a.Sub, x, y-subDrop*size, scriptSize*size), b.put(a.Sup, x+slant, y+supRise*size, scriptSize*size))
	}
	return x
}

func (b *Block) putGlyph(g *Glyph, x, y, size float64) (advance float64) {
	if len(g.Outline) > 0 {
		b.Glyphs = append(b.Glyphs, Placed{Glyph: g, X: x, Y: y, Size: size})
	}
	return g.advance * size / Em
}
