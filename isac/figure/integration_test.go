//go:build integration

package figure

import (
	"bytes"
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

// Four independent programs must see the picture that our own raster shows.
func TestFormatsRenderAlike(t *testing.T) {
	dir, f := t.TempDir(), sample()
	if err := f.Export(filepath.Join(dir, "f")); err != nil {
		t.Fatal(err)
	}
	typesetPages(t, dir, f)
	raster, err := f.Raster(300)
	if err != nil {
		t.Fatal(err)
	}
	want, err := png.Decode(bytes.NewReader(raster))
	if err != nil {
		t.Fatal(err)
	}
	for command, tolerance := range map[string]float64{
		"pdftoppm -r 300 -png -singlefile f.pdf out":                                                            0.07,
		"rsvg-convert -d 300 -p 300 -o out.png f.svg":                                                           0.07,
		"gs -q -dSAFER -dBATCH -dNOPAUSE -dEPSCrop -sDEVICE=png16m -r1200 -dDownScaleFactor=4 -o out.png f.eps": 0.07,
		"pdftoppm -r 300 -png -singlefile document.pdf out":                                                     0.25, // in another typeface
	} {
		run(t, dir, command)
		file, err := os.ReadFile(filepath.Join(dir, "out.png"))
		if err != nil {
			t.Fatal(err)
		}
		got, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		difference := tileDifference(got, want)
		t.Logf("%.3f: %s", difference, command)
		if size := got.Bounds().Size().Sub(want.Bounds().Size()); difference > tolerance || size.X*size.X+size.Y*size.Y > 8 {
			t.Errorf("%s: differs by %.3f, and by %v in size", command, difference, size)
		}
	}
	if fonts := run(t, dir, "pdffonts f.pdf"); strings.Count(fonts, "\n") != 2 { // the table's head
		t.Errorf("the PDF uses fonts:\n%s", fonts)
	}
}

func TestOddFiguresCompile(t *testing.T) {
	var text strings.Builder
	for char := rune(1); char < 0x400; char++ {
		text.WriteRune(char)
	}
	alphabet := New(`$\Gamma\alpha\phi\epsilon\sum\star\ell\cdots\|\bar{\mathbf{x}}_{\text{a b\%}}^{'}\mathbf{\theta}$`, "")
	alphabet.Panels[0].Title, alphabet.Width, alphabet.Height = text.String(), TwoColumns, 6
	figures := []*Figure{alphabet}
	for seed := range uint64(60) {
		figures = append(figures, oddFigure(seed))
	}
	typesetPages(t, t.TempDir(), figures...)
}
