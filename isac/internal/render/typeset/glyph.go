package typeset

import (
	"fmt"
	"math"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavumathtexgyre"
	"codeberg.org/go-fonts/liberation/liberationserifbold"
	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"

	"example.com/polarisac/isac/internal/render/tex"
)

// Em is the font size in the units of a glyph's outline.
const Em = 1000

// A Glyph is the shape of a character. Equal characters share one Glyph.
type Glyph struct {
	Outline vg.Path // lines and cubic curves, y upwards
	advance float64
}

// fonts holds Liberation Serif, which has the metrics of Times, and for script
// capitals and the signs that it lacks, DejaVu Math.
var fonts = sync.OnceValue(func() (parsed [tex.Script + 1]*sfnt.Font) {
	for i, file := range [][]byte{tex.Roman: liberationserifregular.TTF, tex.Italic: liberationserifitalic.TTF, tex.Bold: liberationserifbold.TTF, tex.Script: dejavumathtexgyre.TTF} {
		f, err := sfnt.Parse(file)
		if err != nil {
			panic(fmt.Sprintf("typeset: built-in font %d: %v", i, err))
		}
		parsed[i] = f
	}
	return parsed
})

type glyphKey struct {
	char rune
	face tex.Face
}

var (
	glyphsMu sync.Mutex
	glyphs   = map[glyphKey]*Glyph{}
)

func glyphOf(char rune, f tex.Face) *Glyph {
	glyphsMu.Lock()
	defer glyphsMu.Unlock()
	key := glyphKey{char, f}
	if glyphs[key] == nil {
		glyphs[key] = load(char, f)
	}
	return glyphs[key]
}

// load takes the character from the first font that has it, or else a "?".
func load(char rune, f tex.Face) *Glyph {
	if char == tex.ThinSpace {
		return &Glyph{advance: 0.2 * Em}
	}
	if f == tex.Script {
		char = []rune("𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵")[char-'A']
	}
	for _, candidate := range []tex.Face{f, tex.Roman, tex.Script} {
		size := Em
		if candidate == tex.Script {
			size = 0.9 * Em // its capitals are taller than those of Times
		}
		if g, ok := outline(fonts()[candidate], char, fixed.I(size)); ok {
			return g
		}
	}
	return load('?', tex.Roman)
}

func outline(f *sfnt.Font, char rune, size fixed.Int26_6) (*Glyph, bool) {
	index, err := f.GlyphIndex(nil, char)
	if err != nil || index == 0 {
		return nil, false
	}
	advance, err := f.GlyphAdvance(nil, index, size, font.HintingNone)
	if err != nil {
		return nil, false
	}
	segments, err := f.LoadGlyph(nil, index, size, nil)
	if err != nil {
		return nil, false
	}
	g := &Glyph{advance: float64(advance) / 64}
	var last vg.Point
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = vg.Point{X: vg.Length(arg.X) / 64, Y: -vg.Length(arg.Y) / 64}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			g.Outline.Move(whole(p[0]))
		case sfnt.SegmentOpLineTo:
			g.Outline.Line(whole(p[0]))
		case sfnt.SegmentOpQuadTo: // PDF and PostScript have only cubics
			g.Outline.CubeTo(whole(last.Add(p[0].Scale(2)).Scale(1.0/3)), whole(p[1].Add(p[0].Scale(2)).Scale(1.0/3)), whole(p[1]))
		case sfnt.SegmentOpCubeTo:
			g.Outline.CubeTo(whole(p[0]), whole(p[1]), whole(p[2]))
		}
		last = g.Outline[len(g.Outline)-1].Pos
	}
	return g, true
}

// whole rounds to a thousandth of an em, which keeps files short.
func whole(p vg.Point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(float64(p.X))), Y: vg.Length(math.Round(float64(p.Y)))}
}
