package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const (
	pointsPerInch   = 72
	defaultFontSize = 9
	panelGap        = 8.0  // points
	leastFrame      = 12.0 // points
)

// A page is a figure laid out.
type page struct {
	size     point
	fontSize float64
	panels   []*axes
	legends  []legend
}

// layOut places the panels and legends.
func (f *Figure) layOut() (*page, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	p := &page{fontSize: cmp.Or(f.FontSize, defaultFontSize)}
	numbers := map[string]int{}
	for _, panel := range f.Panels {
		p.panels = append(p.panels, newAxes(panel, p.fontSize, numbers))
	}
	alike := len(p.panels) > 1 && !slices.ContainsFunc(p.panels, func(a *axes) bool { return !slices.Equal(a.entries, p.panels[0].entries) })
	// A legend above may shrink the panels and so take the room of one inside:
	// repeat until no more legends move up.
	var shared []entry
	for {
		if err := p.arrange(f, shared); err != nil {
			return nil, err
		}
		before := len(shared)
		for _, a := range p.panels {
			missing := slices.DeleteFunc(slices.Clone(a.entries), func(e entry) bool { return slices.Contains(shared, e) })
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
			return p, nil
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

// arrange sizes the page and places the panels under a legend of the shared entries.
func (p *page) arrange(f *Figure, shared []entry) error {
	columns, rows := f.grid()
	width := TwoColumns
	if columns == 1 {
		width = OneColumn
	}
	p.size.x, p.legends = cmp.Or(f.Width, width)*pointsPerInch, nil
	var top legend
	if len(shared) > 0 {
		top = wideLegend(shared, p.fontSize, p.size.x)
	}
	gaps := point{float64(columns - 1), float64(rows - 1)}.times(panelGap)
	cell := point{x: (p.size.x - gaps.x) / float64(columns)}
	p.size.y = f.Height * pointsPerInch
	if f.Height == 0 {
		p.size.y = min(maxInches*pointsPerInch, math.Ceil(float64(rows)*p.naturalHeight(cell.x)+gaps.y+top.size.y))
	}
	cell.y = (p.size.y - top.size.y - gaps.y) / float64(rows)
	if len(shared) > 0 {
		top.corner = point{(p.size.x - top.size.x) / 2, p.size.y}
		p.legends = []legend{top}
	}

	// Frames line up: a column shares its side margins, a row the others.
	left, right := make([]float64, columns), make([]float64, columns)
	below, above := make([]float64, rows), make([]float64, rows)
	for i, a := range p.panels {
		before, after := a.margins(cell)
		c, r := i%columns, i/columns
		left[c], right[c] = max(left[c], before.x), max(right[c], after.x)
		below[r], above[r] = max(below[r], before.y), max(above[r], after.y)
	}
	for i, a := range p.panels {
		c, r := i%columns, i/columns
		origin := point{float64(c) * (cell.x + panelGap), float64(rows-1-r) * (cell.y + panelGap)}
		room := box{origin.plus(point{left[c], below[r]}), origin.plus(cell).minus(point{right[c], above[r]})}
		if room.size().x < leastFrame || room.size().y < leastFrame {
			return fmt.Errorf("%.3g by %.3g inches leave Panels[%d] no room beside its labels and the legend; raise Width or Height",
				p.size.x/pointsPerInch, p.size.y/pointsPerInch, i)
		}
		a.place(room)
	}
	return nil
}

// naturalHeight returns the height of a row of panels of the given width.
func (p *page) naturalHeight(width float64) float64 {
	tallest := 0.0
	for _, a := range p.panels {
		height := max(min(0.72*width, 190), 15*p.fontSize)
		if a.Equal || a.Sketch {
			before, after := a.margins(point{width, width})
			height = (width-before.x-after.x)*min(a.aspect(), 1.3) + before.y + after.y
		}
		tallest = max(tallest, height, 4*leastFrame)
	}
	return tallest
}

func (p *page) marks() []mark {
	var marks []mark
	for _, a := range p.panels {
		marks = append(marks, a.marks()...)
	}
	for _, l := range p.legends {
		marks = append(marks, l.marks()...)
	}
	return marks
}
