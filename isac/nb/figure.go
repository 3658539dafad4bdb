package nb

import (
	"bytes"
	"fmt"
	"image/png"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"

	"example.com/polarisac/isac/figure"
	"example.com/polarisac/isac/internal/render/tex"
)

// An inline figure is 1.5 times as large as in print. It has two pixels for each of a screen's 96
// pixels per inch.
const inlineDPI = 2 * 96 * 3 / 2

// Figure shows a figure as a picture, over its caption. A figure that cannot be drawn fails the cell.
func Figure(f *figure.Figure) Item {
	data := Must(f.Raster(inlineDPI))
	size := Must(png.DecodeConfig(bytes.NewReader(data)))
	var panels []string
	for _, p := range f.Panels {
		if p.Title != "" {
			panels = append(panels, p.Title)
		} else if p.Y.Label != "" && p.X.Label != "" {
			panels = append(panels, p.Y.Label+" against "+p.X.Label)
		}
	}
	description := strings.ReplaceAll("Figure: "+strings.Join(panels, "; "), "\n", " ")
	picture := PNG(data, size.Width/2, strings.TrimSuffix(description, ": "))
	if caption := strings.Join(strings.Fields(f.Caption), " "); caption != "" {
		picture.parts = []Item{HTML(fmt.Sprintf(`<p class="tex2jax_ignore mathjax_ignore" style="max-width:%dpx;font-size:90%%;opacity:0.8">%s</p>`,
			max(size.Width/2, 640), tex.HTML(caption)), caption)}
	}
	return picture
}

// Plot shows a plot of gonum/plot in our style, as [figure.FromPlot] gives it.
func Plot(p *plot.Plot) Item { return Figure(figure.FromPlot(p)) }

// Export writes a figure to the workspace's figures/ folder as name.pdf,
// name.svg and so on, in the given formats or else in all, and returns it as
// [Figure] does:
//
//	nb.Show(nb.Export("convergence", figure.Convergence(result)))
//
// An absolute name is used as it is. A note under the picture says what any file leaves out.
func Export(name string, f *figure.Figure, formats ...figure.Format) Item {
	Check(f.Export(figurePath(name), formats...))
	if omissions := f.Omissions(formats...); omissions != nil {
		return Group(Figure(f), Text("%s", strings.Join(omissions, "\n")))
	}
	return Figure(f)
}

// ExportBeside exports one figure under the paper's solver and under alm, as name and
// name-converged, and returns the two side by side.
func ExportBeside(name string, printed, converged *figure.Figure) Item {
	Check(printed.Export(figurePath(name)))
	Check(converged.Export(figurePath(name + "-converged")))
	both := figure.Join(2, printed, converged)
	both.Panels[0].Title, both.Panels[len(printed.Panels)].Title = "ep-prmgd: the printed method", "alm: the benchmark solver"
	return Figure(both)
}

func figurePath(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return Path("figures") + string(filepath.Separator) + name // not cleaned: an empty name must stay an error
}
