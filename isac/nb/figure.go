package nb

import (
	"bytes"
	"image/png"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"

	"example.com/polarisac/isac/figure"
)

// An inline figure is half as large again as in print, with two pixels to each
// of the screen's 96 an inch.
const inlineDPI = 2 * 96 * 3 / 2

// Figure shows a figure as a picture. One that cannot be drawn fails the cell.
func Figure(f *figure.Figure) Item {
	data := Must(f.Raster(inlineDPI))
	size := Must(png.DecodeConfig(bytes.NewReader(data)))
	var captions []string
	for _, p := range f.Panels {
		caption := p.Title
		if caption == "" && p.Y.Label != "" && p.X.Label != "" {
			caption = p.Y.Label + " against " + p.X.Label
		}
		if caption != "" {
			captions = append(captions, caption)
		}
	}
	return PNG(data, size.Width/2, strings.TrimSuffix("Figure: "+strings.Join(captions, "; "), ": "))
}

// Plot shows a plot of gonum/plot in our style, as [figure.FromPlot] gives it.
func Plot(p *plot.Plot) Item { return Figure(figure.FromPlot(p)) }

// Export writes a figure to the workspace's figures/ folder as name.pdf,
// name.svg and so on, in the given formats or else in all, and returns it as
// [Figure] does:
//
//	nb.Show(nb.Export("convergence", figure.Convergence(result)))
//
// An absolute name is used as it is. Whatever a file leaves out is said under the picture.
func Export(name string, f *figure.Figure, formats ...figure.Format) Item {
	if !filepath.IsAbs(name) {
		name = Path("figures") + string(filepath.Separator) + name // not cleaned: an empty name must stay an error
	}
	Check(f.Export(name, formats...))
	if omissions := f.Omissions(formats...); omissions != nil {
		return Group(Figure(f), Text("%s", strings.Join(omissions, "\n")))
	}
	return Figure(f)
}
