package figure

import (
	"cmp"
	"hash/fnv"
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is the look of a series, rule or outline.
type Style struct {
	Color  Color // default: the series' colour in [Palette]
	Marker Marker
	Filled bool // solid markers instead of hollow ones
	Dash   Dash
	Width  float64 // of the line, in points; 0 is the default
	Size   float64 // of the marker, as a multiple of the usual size; 0 is 1
}

// LineStyle returns the style's line for a plotter of gonum/plot. The default is black, 1 pt wide.
func (s Style) LineStyle() draw.LineStyle {
	if s.Dash < Solid || s.Dash >= NoLine {
		return draw.LineStyle{}
	}
	return draw.LineStyle{Color: cmp.Or(s.Color, Black).parse(), Width: vg.Length(cmp.Or(s.Width, seriesLine)), Dashes: slices.Clone(dashPatterns[s.Dash])}
}

// glyphStyle returns the style's marker for a plotter of gonum/plot.
func (s Style) glyphStyle() draw.GlyphStyle {
	if s.Marker <= NoMarker || s.Marker > Asterisk {
		return draw.GlyphStyle{}
	}
	return draw.GlyphStyle{Color: cmp.Or(s.Color, Black).parse(), Radius: vg.Length(markerRadius * cmp.Or(s.Size, 1)), Shape: glyph{s.Marker, s.Filled}}
}

// A Color is written "#RRGGBB".
type Color string

// Okabe and Ito's colours, which colour-blind readers tell apart, and neutrals.
const (
	Red       Color = "#D55E00"
	Blue      Color = "#0072B2"
	Sky       Color = "#56B4E9"
	Green     Color = "#009E73"
	Orange    Color = "#E69F00"
	Purple    Color = "#CC79A7"
	Black     Color = "#000000"
	Grey      Color = "#777777"
	LightGrey Color = "#E2E2E2"
	White     Color = "#FFFFFF"
)

// parse returns the opaque colour, or the transparent one if c is not "#RRGGBB".
func (c Color) parse() color.NRGBA {
	if len(c) != 7 || c[0] != '#' {
		return color.NRGBA{}
	}
	v, err := strconv.ParseUint(string(c[1:]), 16, 24)
	if err != nil {
		return color.NRGBA{}
	}
	return color.NRGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 255}
}

// faded returns the colour with an opacity from 0 to 1.
func (c Color) faded(opacity float64) color.NRGBA {
	v := c.parse()
	v.A = uint8(255*opacity + 0.5)
	return v
}

// A Marker is the symbol on a point.
type Marker int

// The markers.
const (
	NoMarker Marker = iota
	Round
	Square
	Diamond
	TriangleUp
	TriangleDown
	Cross
	Plus
	TriangleLeft
	TriangleRight
	Pentagon
	Asterisk
)

// A Dash is the pattern of a line.
type Dash int

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
	DashDot
	LongDash
	DashDotDot
	ShortDash
	NoLine
)

// dashPatterns holds the lengths drawn and skipped, in points.
var dashPatterns = [NoLine][]vg.Length{
	Dashed:     {4, 2},
	Dotted:     {1, 1.5},
	DashDot:    {4.5, 1.5, 1, 1.5},
	LongDash:   {8, 2},
	DashDotDot: {4.5, 1.3, 1, 1.3, 1, 1.3},
	ShortDash:  {2.2, 1.6},
}

// schemeStyles gives each scheme a marker and a dash that tell it apart, so colour is never needed.
func schemeStyles() map[string]Style {
	return map[string]Style{
		"pr":  {Color: Red, Marker: Round, Filled: true, Dash: Solid},
		"dp2": {Color: Blue, Marker: Square, Dash: Dashed},
		"dp1": {Color: Sky, Marker: Diamond, Dash: DashDot},
		"wop": {Color: Green, Marker: TriangleUp, Dash: Dotted, Width: 1.5, Size: 1.35},
		"fp":  {Color: Orange, Marker: TriangleDown, Dash: LongDash},
		"ao":  {Color: Purple, Marker: Cross, Dash: DashDotDot},
		"sum": {Color: Black, Marker: Plus, Dash: ShortDash},

		// The two WOP-FB curves often coincide. This marker then lies inside the other, and this line between its dots.
		"wop-tilted": {Color: "#00402C", Marker: Round, Filled: true, Dash: Solid, Width: 0.45, Size: 0.45},
	}
}

// Palette returns the i-th style for your own data. Colours repeat after 7 styles, the pair of
// colour and dash after 49, and the pair of marker and dash after 77.
func Palette(i int) Style {
	colors := [...]Color{Blue, Red, Green, Purple, Orange, Sky, Black}
	n := uint(i)
	return Style{Color: colors[(n+n/7)%7], Marker: Round + Marker(n%uint(Asterisk)), Dash: Dash(n % uint(NoLine))}
}

// barColors alternate dark and light: in grey, bars have nothing else to go by.
var barColors = [...]Color{Blue, Orange, Green, LightGrey, Red, Sky, Grey}

// ownStyleCount is the period of ownStyle: 4 markers, 7 dashes, 5 colours.
const ownStyleCount = 4 * 7 * 5

// ownStyle uses only colours (from Paul Tol's muted set) and markers that none
// of the paper's schemes has.
func ownStyle(i int) Style {
	colors := [...]Color{"#332288", "#882255", "#999933", "#117733", "#AA4499"}
	return Style{Color: colors[i%5], Marker: TriangleLeft + Marker(i%4), Filled: true, Dash: Dash(i % int(NoLine))}
}

// SchemeStyles returns the style of each named scheme. The paper's schemes
// ("pr", "dp2", ...) look the same everywhere. Any other name has a style unlike
// theirs, derived from the name so that it too lasts from figure to figure,
// unless an earlier name in the same call has taken its marker or colour.
func SchemeStyles(names ...string) []Style {
	styles := make([]Style, len(names))
	var taken []Style
	for i, name := range names {
		if style, ok := schemeStyles()[name]; ok {
			styles[i] = style
		} else if first := slices.Index(names, name); first < i {
			styles[i] = styles[first]
		} else {
			styles[i] = leastAlike(name, taken)
			taken = append(taken, styles[i])
		}
	}
	return styles
}

// leastAlike returns the first style, counting from the name's hash, of those
// that share least with the taken ones.
func leastAlike(name string, taken []Style) Style {
	hash := fnv.New32a()
	hash.Write([]byte(name))
	start := int(hash.Sum32() % ownStyleCount)
	var best Style
	least := -1
	for i := range ownStyleCount {
		style, likeness := ownStyle(start+i), 0
		for _, t := range taken {
			marker, dash := count(t.Marker == style.Marker), count(t.Dash == style.Dash)
			likeness += 100*marker*dash + marker + dash + count(t.Color == style.Color)
		}
		if least < 0 || likeness < least {
			best, least = style, likeness
		}
	}
	return best
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
