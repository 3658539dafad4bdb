package figure

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"example.com/polarisac/isac/internal/store/atomicfile"
)

// A Format is a kind of file, named by its extension.
type Format string

// The formats. Text is drawn as outlines in the first three, so they need no fonts.
const (
	PDF Format = "pdf"
	SVG Format = "svg"
	EPS Format = "eps"
	PNG Format = "png" // 600 dpi
	TeX Format = "tex" // a tikzpicture for pgfplots, to \input
	CSV Format = "csv" // the numbers drawn
)

var allFormats = []Format{PDF, SVG, EPS, PNG, TeX, CSV}

const (
	printDPI  = 600
	maxPixels = (maxInches * printDPI) * (maxInches * printDPI)
)

// Export writes the figure to base.pdf, base.svg and so on: in the formats
// given, or else in all. A base that ends in a format's extension stands for
// that file alone. Export creates the folder, replaces each file in one step,
// and writes the same bytes for the same figure. The caption is the last row of
// the CSV file, and comes with TeX as base.caption.tex.
func (f *Figure) Export(base string, formats ...Format) error {
	if err := f.export(base, formats); err != nil {
		return fmt.Errorf("figure %q: %w", filepath.Base(base), err)
	}
	return nil
}

func (f *Figure) export(base string, formats []Format) error {
	extension := filepath.Ext(base)
	if named := Format(strings.ToLower(strings.TrimPrefix(extension, "."))); slices.Contains(allFormats, named) {
		base = strings.TrimSuffix(base, extension)
		if len(formats) == 0 {
			formats = []Format{named}
		}
	}
	if _, name := filepath.Split(base); strings.Trim(name, ".") == "" {
		return errors.New("the path needs a file name, such as figures/snr")
	}
	if len(formats) == 0 {
		formats = allFormats
	}
	p, err := f.layOut()
	if err != nil {
		return err
	}
	files := make([][]byte, len(formats))
	for i, format := range formats {
		if files[i], err = f.encode(p, format); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Dir(base), 0o755); err != nil {
		return err
	}
	for i, format := range formats {
		if err := atomicfile.WriteBytes(base+"."+string(format), files[i]); err != nil {
			return err
		}
	}
	if f.captionText() != "" && slices.Contains(formats, TeX) {
		return atomicfile.WriteBytes(base+".caption.tex", f.captionTeX())
	}
	return nil
}

// Encode returns the contents of the file that [Figure.Export] would write.
func (f *Figure) Encode(format Format) ([]byte, error) {
	p, err := f.layOut()
	if err != nil {
		return nil, fmt.Errorf("figure: %w", err)
	}
	return f.encode(p, format)
}

// Raster returns the figure as a PNG file with the given dots per inch.
func (f *Figure) Raster(dpi int) ([]byte, error) {
	p, err := f.layOut()
	if err != nil {
		return nil, fmt.Errorf("figure: %w", err)
	}
	if size := p.size.Scale(vg.Length(dpi) / vg.Inch); dpi < 10 || size.X*size.Y > maxPixels {
		return nil, fmt.Errorf("figure: %d dpi is out of range; want at least 10, and at most %d million pixels", dpi, int(maxPixels/1e6))
	}
	return p.ink().PNG(dpi)
}

// Omissions returns a sentence for each thing that the files leave out, in the given formats or else
// in all. The TeX file leaves out what would overflow TeX's memory. The CSV file leaves out a layer
// that does not provide its numbers. Each file also says so itself. A figure that cannot be drawn has no files, and so no omissions.
func (f *Figure) Omissions(formats ...Format) []string {
	p, err := f.layOut()
	if err != nil {
		return nil
	}
	var omissions []string
	if len(formats) == 0 || slices.Contains(formats, TeX) {
		omissions = p.pgfplots().omissions
	}
	if len(formats) == 0 || slices.Contains(formats, CSV) {
		omissions = append(omissions, f.csv().omissions...)
	}
	return omissions
}

func (f *Figure) encode(p *page, format Format) ([]byte, error) {
	switch format {
	case PDF:
		return p.ink().PDF()
	case SVG:
		return p.ink().SVG()
	case EPS:
		return p.ink().EPS()
	case PNG:
		return p.ink().PNG(printDPI)
	case TeX:
		return p.pgfplots().Bytes(), nil
	case CSV:
		return f.csv().encode()
	}
	return nil, fmt.Errorf("unknown format %q; want one of %v", string(format), allFormats)
}
