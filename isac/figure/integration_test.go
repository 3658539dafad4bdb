//go:build integration

package figure

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func run(t *testing.T, dir, command string) string {
	t.Helper()
	words := strings.Fields(command)
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out[max(0, len(out)-2000):])
	}
	return string(out)
}

// typesetPages runs pdflatex on the figures' sources, one a page of its own size.
func typesetPages(t *testing.T, dir string, figures ...*Figure) {
	t.Helper()
	document := `\documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.16}\begin{document}\hoffset-1in\voffset-1in` + "\n"
	for i, f := range figures {
		if err := f.Export(filepath.Join(dir, fmt.Sprint("page", i)), TeX); err != nil {
			t.Fatal(err)
		}
		document += fmt.Sprintf(`\setbox0\hbox{\input{page%d.tex}}\pdfpagewidth\wd0\pdfpageheight\ht0\shipout\box0`+"\n", i)
	}
	if err := os.WriteFile(filepath.Join(dir, "document.tex"), []byte(document+`\end{document}`), 0o644); err != nil {
		t.Fatal(err)
	}
	run(t, dir, "pdflatex -halt-on-error -interaction=nonstopmode document.tex")
}

// tileDifference returns the largest difference of a colour channel, from 0 to
// 1, between the means of two 300 dpi pictures over tiles of a tenth of an inch.
func tileDifference(a, b image.Image) float64 {
	const tile = 30
	area, worst := a.Bounds().Intersect(b.Bounds()), 0.0
	for y := 0; y+tile <= area.Dy(); y += tile {
		for x := 0; x+tile <= area.Dx(); x += tile {
			var red, blue float64
			for i := range tile * tile {
				ar, _, ab, _ := a.At(x+i%tile, y+i/tile).RGBA()
				br, _, bb, _ := b.At(x+i%tile, y+i/tile).RGBA()
				red, blue = red+float64(ar)-float64(br), blue+float64(ab)-float64(bb)
			}
			worst = max(worst, math.Abs(red), math.Abs(blue))
		}
	}
	return worst / (tile * tile * math.MaxUint16)
}

// checkRendering runs a command that writes out.png, and holds that against our own raster.
func checkRendering(t *testing.T, dir string, f *Figure, command string, tolerance float64) {
	t.Helper()
	run(t, dir, command)
	theirs, errRead := os.ReadFile(filepath.Join(dir, "out.png"))
	ours, errRaster := f.Raster(300)
	got, errGot := png.Decode(bytes.NewReader(theirs))
	want, errWant := png.Decode(bytes.NewReader(ours))
	if err := errors.Join(errRead, errRaster, errGot, errWant); err != nil {
		t.Fatal(err)
	}
	difference := tileDifference(got, want)
	t.Logf("%.3f: %s", difference, command)
	if size := got.Bounds().Size().Sub(want.Bounds().Size()); difference > tolerance || size.X*size.X+size.Y*size.Y > 8 {
		t.Errorf("%s: differs by %.3f, and by %v in size", command, difference, size)
	}
}

const (
	renderTeX    = "pdftoppm -r 300 -png -singlefile document.pdf out"
	texTolerance = 0.25 // for another typeface
)

// Four independent programs must see the picture that our own raster shows.
func TestFormatsRenderAlike(t *testing.T) {
	const tolerance = 0.07
	for _, f := range []*Figure{sample(), gallery(t)} {
		dir := t.TempDir()
		if err := f.Export(filepath.Join(dir, "f"), PDF, SVG, EPS); err != nil {
			t.Fatal(err)
		}
		typesetPages(t, dir, f)
		checkRendering(t, dir, f, renderTeX, texTolerance)
		checkRendering(t, dir, f, "pdftoppm -r 300 -png -singlefile f.pdf out", tolerance)
		checkRendering(t, dir, f, "rsvg-convert -d 300 -p 300 -o out.png f.svg", tolerance)
		checkRendering(t, dir, f, "gs -q -dSAFER -dBATCH -dNOPAUSE -dEPSCrop -sDEVICE=png16m -r1200 -dDownScaleFactor=4 -o out.png f.eps", tolerance)
		if fonts := run(t, dir, "pdffonts f.pdf"); strings.Count(fonts, "\n") != 2 { // the table's head
			t.Errorf("the PDF uses fonts:\n%s", fonts)
		}
	}
}

func TestALongLineLooksTheSameInTeX(t *testing.T) {
	dir, f := t.TempDir(), noise(20_000)
	typesetPages(t, dir, f)
	checkRendering(t, dir, f, renderTeX, texTolerance)
}

func TestOddFiguresCompile(t *testing.T) {
	var text strings.Builder
	for char := rune(1); char < 0x400; char++ {
		text.WriteRune(char)
	}
	text.WriteString(" 10⁻⁶ Жук 天线")
	alphabet := New(`$\Gamma\alpha\phi\epsilon\sum\star\ell\cdots\|\bar{\mathbf{x}}_{\text{a b\%}}^{'}\mathbf{\theta}$`, "")
	alphabet.Panels[0].Title, alphabet.Width, alphabet.Height = text.String(), TwoColumns, 6
	figures := []*Figure{alphabet}
	for seed := range uint64(60) {
		figures = append(figures, oddFigure(seed))
	}
	typesetPages(t, t.TempDir(), figures...)
}
