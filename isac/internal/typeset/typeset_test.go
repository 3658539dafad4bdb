package typeset

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func set(label string) Block { return Set(label, 10, math.Inf(1)) }

func TestLaTeX(t *testing.T) {
	for label, want := range map[string]string{
		`$V_{\max}$`:             `$V_{\mathrm{m}\mathrm{a}\mathrm{x}}$`,
		`$10^{-6}$`:              `1$0^{{-}6}$`,
		`10⁻⁶`:                   `1$0^{{-}6}$`,
		`θ (°)`:                  `${\theta}$ (${^\circ}$)`,
		`$\mathbf{h}_k^H$`:       `$\mathbf{h}_{k}^{H}$`,
		`$\hat x$`:               `$\hat{x}$`,
		`my_method 50% & #1`:     `my\_method 50\% \& \#1`,
		`$5 or $6`:               `\$5 or \$6`,
		`\$x\$`:                  `\$x\$`,
		`\input{a}`:              `\textbackslash{}input\{a\}`,
		`$\input{a}$`:            `\$\textbackslash{}input\{a\}\$`,
		`$\text{\input{a}$`:      `\textbackslash{}input\{a`,
		`$x^$`:                   `\$x\textasciicircum{}\$`,
		`${x$`:                   `\$\{x\$`,
		"a\n[b]":                 `a\\{}[b]`,
		"--seed":                 `-{}-seed`,
		"Müller 天线":              `Müller ??`,
		`$\mathcal{M}\text{ a}$`: `$\mathcal{M}$ a`,
	} {
		if got := set(label).LaTeX(); got != want {
			t.Errorf("%s gives %s, want %s", label, got, want)
		}
	}
}

func TestEverySymbolHasAGlyph(t *testing.T) {
	missing := glyphOf('?', roman).Outline
	chars := []rune("−°′…×")
	for _, char := range symbols {
		chars = append(chars, char)
	}
	for _, char := range accents {
		chars = append(chars, char)
	}
	same := func(g *Glyph) bool { return len(g.Outline) == len(missing) && g.Outline[0].Pos == missing[0].Pos }
	for _, char := range chars {
		if same(glyphOf(char, faceOf(char, italic))) {
			t.Errorf("no glyph for %q", char)
		}
	}
	for char := 'A'; char <= 'Z'; char++ {
		if same(glyphOf(char, script)) {
			t.Errorf("no script %c", char)
		}
	}
	if !same(glyphOf('天', roman)) {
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

// Whatever the label, the source holds only known commands, balanced braces and
// paired dollars.
func FuzzLaTeXIsSafe(f *testing.F) {
	for _, seed := range []string{`$\mathbf{h}_k^H$`, `}\end{axis}%`, `$\text{$}$`, "^^5cinput", `$a_{b_{c^{\hat{}}}}$`, "\xff$\\é$", `$\mathcal{\alpha 1a}$`} {
		f.Add(seed)
	}
	command, escape := regexp.MustCompile(`\\([A-Za-z]+)`), regexp.MustCompile(`\\[^A-Za-z]`)
	others := strings.Fields("mathrm mathbf mathcal textrm prime hat bar tilde textbackslash textasciicircum textasciitilde textasciigrave textendash textemdash")
	f.Fuzz(func(t *testing.T, label string) {
		source := escape.ReplaceAllString(Set(label, 10, 200).LaTeX(), " ")
		for _, match := range command.FindAllStringSubmatch(source, -1) {
			if _, ok := symbols[match[1]]; !ok && !slices.Contains(others, match[1]) {
				t.Fatalf("%q lets %s through", label, match[0])
			}
		}
		if strings.Count(source, "{") != strings.Count(source, "}") || strings.Count(source, "$")%2 != 0 ||
			strings.ContainsAny(source, "%#&\n") || strings.Contains(source, "^^") || strings.Contains(source, "$$") {
			t.Fatalf("%q gives %s", label, source)
		}
	})
}
