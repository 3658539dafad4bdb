package typeset

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/render/tex"
)

func set(label string) Block { return Set(label, 10, math.Inf(1)) }

func TestEverySymbolHasAGlyph(t *testing.T) {
	missing := glyphOf('?', tex.Roman).Outline
	same := func(g *Glyph) bool { return len(g.Outline) == len(missing) && g.Outline[0].Pos == missing[0].Pos }
	for _, char := range "−°′…×ˆ˜ˉαβγδϵεζηθϑικλμνξπρσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ·±≤≥≠≈∼∝∈∞∇∂∑√∘⊗⊥⊤⋆ℓ→←↑↓⟨⟩⋯⋮‖ąЖ" {
		if same(glyphOf(char, tex.Italic)) {
			t.Errorf("no glyph for %q", char)
		}
	}
	for char := 'A'; char <= 'Z'; char++ {
		if same(glyphOf(char, tex.Script)) {
			t.Errorf("no script %c", char)
		}
	}
	if !same(glyphOf('天', tex.Roman)) {
		t.Error("a character outside the fonts is not drawn as ?")
	}
}

func TestScriptsAreSmallerAndStacked(t *testing.T) {
	g := set(`$h_k^H$`).Glyphs
	base, sub, sup := g[0], g[1], g[2]
	if sub.Y >= base.Y || sup.Y <= base.Y || sub.Size >= base.Size || math.Abs(sub.X-sup.X) > 1 {
		t.Errorf("base %+v, subscript %+v, superscript %+v", base, sub, sup)
	}
	if !slices.Equal(set("10⁻⁶").Glyphs, set("$10^{-6}$").Glyphs) {
		t.Error("Unicode and LaTeX powers of ten differ")
	}
}

// Adobe's metrics of Times-Roman: S 556, I 333, N 722, R 667.
func TestWidthsAreThoseOfTimes(t *testing.T) {
	if got := set("SINR").Width; math.Abs(got-22.78) > 0.02 {
		t.Errorf("SINR is %g pt wide at 10 pt, want 22.78", got)
	}
}

func TestLongLabelsWrapWithoutLoss(t *testing.T) {
	for _, label := range []string{strings.Repeat("long label ", 9), strings.Repeat("x", 90)} {
		if b := Set(label, 10, 100); b.Width > 100 || len(b.Glyphs) != len(set(label).Glyphs) {
			t.Errorf("%q: %g pt wide with %d glyphs", label, b.Width, len(b.Glyphs))
		}
	}
}

func TestLinesBreakInLaTeXToo(t *testing.T) {
	if got, want := set("a\n[b]").LaTeX(), `a\\{}[b]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
