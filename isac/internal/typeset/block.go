package typeset

import (
	"strings"
	"unicode"
)

// Proportions of the font size.
const (
	Leading    = 1.15 // from one baseline to the next
	ascent     = 0.75
	descent    = 0.25
	scriptSize = 0.72
	supRise    = 0.38
	subDrop    = 0.2
)

// A Block is a label set in centred lines. Lengths are in points.
type Block struct {
	Size          float64 // of the font
	Width, Height float64
	Glyphs        []Placed
	lines         [][]atom
}

// A Placed glyph has its origin at (X, Y) from the centre of its block.
type Placed struct {
	Glyph      *Glyph
	X, Y, Size float64
}

// Set typesets a label at a font size, breaking lines longer than maxWidth.
func Set(label string, size, maxWidth float64) Block {
	b := Block{Size: size}
	for _, line := range parse(label) {
		b.lines = append(b.lines, wrap(line, size, max(maxWidth, 4*size))...)
	}
	b.Height = size * (ascent + descent + Leading*float64(len(b.lines)-1))
	for i, line := range b.lines {
		width := widthOf(line, size)
		b.Width = max(b.Width, width)
		b.put(line, -width/2, b.Height/2-size*(ascent+Leading*float64(i)), size)
	}
	return b
}

func widthOf(atoms []atom, size float64) float64 { return new(Block).put(atoms, 0, 0, size) }

// wrap breaks at spaces, and inside a word only if it fills a line.
func wrap(line []atom, size, maxWidth float64) [][]atom {
	var lines [][]atom
	width, space := 0.0, 0
	for i := 0; i < len(line); i++ {
		if line[i].char == ' ' && line[i].sub == nil && line[i].sup == nil {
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
func (b *Block) put(atoms []atom, x, y, size float64) float64 {
	for _, a := range atoms {
		slant := 0.0
		if a.face == italic {
			slant = 0.06 * size
		}
		if a.char != 0 {
			width := b.putGlyph(glyphOf(a.char, a.face), x, y, size)
			if a.accent != 0 {
				accent, rise := glyphOf(a.accent, roman), 0.0
				if !unicode.IsLower(a.char) || strings.ContainsRune("bdfhijkltβδζθλξϕψ", a.char) {
					rise = 0.22 * size
				}
				b.putGlyph(accent, x+slant+(width-accent.advance*size/Em)/2, y+rise, size)
			}
			x += width
		}
		if a.sub == nil && a.sup == nil {
			x += slant / 2
			continue
		}
		x = 0.03*size + max(b.put(a.sub, x, y-subDrop*size, scriptSize*size), b.put(a.sup, x+slant, y+supRise*size, scriptSize*size))
	}
	return x
}

func (b *Block) putGlyph(g *Glyph, x, y, size float64) (advance float64) {
	if len(g.Outline) > 0 {
		b.Glyphs = append(b.Glyphs, Placed{Glyph: g, X: x, Y: y, Size: size})
	}
	return g.advance * size / Em
}
