package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// Lengths in points.
const (
	defaultFontSize = 9
	pageMargin      = 1.0
	panelGap        = 10.0
	leastFrame      = 12.0
)

// A page is a figure laid out.
type page struct {
	size     vg.Point
	fontSize vg.Length
	panels   []*axes
	legends  []legend
}

// layOut draws the panels and places the legends.
func (f *Figure) layOut() (*page, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	p := &page{fontSize: vg.Length(cmp.Or(f.FontSize, defaultFontSize))}
	return p, safely(func() error { return p.fill(f) })
}

func (p *page) fill(f *Figure) error {
	numbers := map[string]int{}
	for _, panel := range f.Panels {
		p.panels = append(p.panels, newAxes(panel, p.fontSize, numbers))
	}
	alike := len(p.panels) > 1 && !slices.ContainsFunc(p.panels, func(a *axes) bool { return !slices.EqualFunc(a.entries, p.panels[0].entries, entry.equal) })
	// A legend above may shrink the panels and so take the room of one inside:
	// repeat until no more legends move up.
	var shared []entry
	for {
		if err := p.arrange(f, shared); err != nil {
			return err
		}
		before := len(shared)
		for _, a := range p.panels {
			missing := slices.DeleteFunc(slices.Clone(a.entries), func(e entry) bool { return slices.ContainsFunc(shared, e.equal) })
			if len(missing) == 0 || f.Legend == LegendNone {
				continue
			}
			if f.Legend == LegendAuto && !alike {
				if l, ok := a.innerLegend(); ok {
					p.legends = append(p.legends, l)
					continue
				}
			}
			shared = append(shared, missing...)
		}
		if len(shared) == before {
			return nil
		}
	}
}

func (f *Figure) grid() (columns, rows int) {
	n := len(f.Panels)
	switch {
	case f.Columns > 0:
		columns = min(f.Columns, n)
	case n <= 3:
		columns = n
	default:
		columns = 2
	}
	return columns, (n + columns - 1) / columns
}

// arrange sizes the page and draws the panels under a legend of the shared entries.
func (p *page) arrange(f *Figure, shared []entry) error {
	columns, rows := f.grid()
	width := TwoColumns
	if columns == 1 {
		width = OneColumn
	}
	p.size, p.legends = vg.Point{X: vg.Length(cmp.Or(f.Width, width)), Y: vg.Length(f.Height)}.Scale(vg.Inch), nil
	var top legend
	if len(shared) > 0 {
		top = wideLegend(shared, p.fontSize, p.size.X)
	}
	gaps := vg.Point{X: vg.Length(columns - 1), Y: vg.Length(rows - 1)}.Scale(panelGap)
	cell := vg.Point{X: (p.size.X - gaps.X) / vg.Length(columns)}
	if f.Height == 0 {
		height := vg.Length(rows)*p.naturalHeight(cell.X) + gaps.Y + top.size.Y
		p.size.Y = min(maxInches*vg.Inch, vg.Length(math.Ceil(height.Points())))
	}
	cell.Y = (p.size.Y - top.size.Y - gaps.Y) / vg.Length(rows)
	if len(shared) > 0 {
		top.corner = vg.Point{X: (p.size.X - top.size.X) / 2, Y: p.size.Y}
		p.legends = []legend{top}
	}

	plots := make([]*plot.Plot, rows*columns)
	for i, a := range p.panels {
		a.build(cell)
		plots[i] = a.plot
	}
	tiles := draw.Tiles{Cols: columns, Rows: rows, PadX: panelGap, PadY: panelGap,
		PadLeft: pageMargin, PadRight: pageMargin, PadBottom: pageMargin, PadTop: pageMargin + top.size.Y}
	if !p.panels[0].Sketch { // for an exponent or a marker on the edge
		tiles.PadRight, tiles.PadTop = tiles.PadRight+1.5, tiles.PadTop+0.5
	}
	if len(shared) > 0 && p.panels[0].Title == "" {
		tiles.PadTop += textGap
	}
	areas := plot.Align(slices.Collect(slices.Chunk(plots, columns)), tiles, draw.Canvas{Rectangle: vg.Rectangle{Max: p.size}})
	for i, a := range p.panels {
		room := draw.Crop(a.plot.DataCanvas(areas[i/columns][i%columns]), 0, -a.colorBarWidth(), 0, 0)
		if size := room.Size(); !(size.X >= leastFrame && size.Y >= leastFrame+a.stripHeight()) {
			return fmt.Errorf("%.3g by %.3g inches leave Panels[%d] no room beside its labels and the legend; raise Width or Height",
				p.size.X/vg.Inch, p.size.Y/vg.Inch, i)
		}
		if err := safely(func() error { a.draw(room.Rectangle); return nil }); err != nil {
			return fmt.Errorf("in Panels[%d]: %w", i, err)
		}
	}
	return nil
}

// naturalHeight returns the height of a row of panels of the given width.
func (p *page) naturalHeight(width vg.Length) vg.Length {
	tallest := vg.Length(4 * leastFrame)
	for _, a := range p.panels {
		height := max(min(0.72*width, 190), 15*p.fontSize)
		if a.Equal || a.Sketch {
			square := vg.Point{X: width, Y: width}
			a.build(square)
			room := a.plot.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: square}}).Size()
			height = (room.X-a.colorBarWidth()-2*pageMargin)*min(a.aspect(), 1.3) + width - room.Y + 2*pageMargin
		}
		tallest = max(tallest, height+0.8*a.stripHeight())
	}
	return tallest
}

func (p *page) ink() ink.Page {
	page := ink.Page{Size: p.size}
	for _, a := range p.panels {
		page.Marks = append(page.Marks, a.marks()...)
	}
	for _, l := range p.legends {
		page.Marks = append(page.Marks, l.marks()...)
	}
	return page
}
