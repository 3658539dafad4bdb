package nb

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"example.com/polarisac/isac/figure"
)

// Tints that keep black text readable, in print and in grey.
const (
	paleGrey   figure.Color = "#F3F3F3"
	paleBlue   figure.Color = "#DDEEF9"
	paleOrange figure.Color = "#FCEBC8"
)

// sketch is a panel under construction.
type sketch struct{ figure.Panel }

func (s *sketch) draw(shapes ...figure.Shape) { s.Shapes = append(s.Shapes, shapes...) }

func (s *sketch) write(x, y float64, side figure.Side, text string) {
	s.Notes = append(s.Notes, figure.Note{X: x, Y: y, Side: side, Text: text})
}

// box draws a rectangle from x0 to x1, centred on y, with text in it.
func (s *sketch) box(x0, x1, y, height float64, fill figure.Color, text string) {
	low, high := y-height/2, y+height/2
	s.draw(figure.Polygon([]float64{x0, x1, x1, x0}, []float64{low, low, high, high}, fill, figure.Style{}))
	s.write((x0+x1)/2, y, figure.Center, text)
}

// link draws a horizontal arrow between x0 and x1.
func (s *sketch) link(x0, x1, y float64, rightward bool) {
	if !rightward {
		x0, x1 = x1, x0
	}
	s.draw(figure.Arrow(x0, y, x1, y, figure.Style{}))
}

// antenna draws the H and V elements of one antenna at x, wired to a combiner's edge at feed.
func (s *sketch) antenna(feed, x, y float64) {
	const apart, arm = 1.3, 1.2
	s.draw(figure.Segment(feed, y+apart, x, y+apart, figure.Style{}), figure.Segment(feed, y-apart, x, y-apart, figure.Style{}),
		figure.Segment(x-arm, y+apart, x+arm, y+apart, figure.Style{Color: figure.Blue, Width: 2.2}),
		figure.Segment(x, y-apart-arm, x, y-apart+arm, figure.Style{Color: figure.Red, Width: 2.2}))
	side, edge := figure.Right, x+0.9
	if feed > x {
		side, edge = figure.Left, x-0.9
	}
	s.write(edge, y+apart, side, "H")
	s.write(edge, y-apart, side, "V")
}

// array draws one array of the base station around height y: the digital stage, then the first
// and last RF chain with their antennas.
func (s *sketch) array(y float64, transmits bool, signal, stage, end string) {
	s.write(3.2, y, figure.Center, signal)
	s.link(5, 8.5, y, transmits)
	s.box(8.5, 18.5, y, 13.4, figure.White, stage)
	for i, index := range []string{"1", `M_{\mathrm{` + end + `}}`} {
		row := y + 4.5 - 9*float64(i)
		s.link(18.5, 21.5, row, transmits)
		s.box(21.5, 30.5, row, 4.4, figure.White, "RF chain")
		s.link(30.5, 33.5, row, transmits)
		s.box(33.5, 41.5, row, 4.4, paleOrange, `$\mathbf{p}_{\mathrm{`+end+`},`+index+`}$`)
		s.antenna(41.5, 45, row)
	}
	for _, x := range []float64{26, 37.5} {
		for _, dy := range []float64{-1, 0, 1} {
			s.draw(figure.Circle(x, y+dy, 0.13, figure.Black, figure.Style{}))
		}
	}
}

// SystemSketch returns our drawing of the paper's Figure 1, two columns wide: the base station's
// arrays of polarization-reconfigurable antennas, a user, a target and a clutter source.
func SystemSketch() *figure.Figure {
	s := &sketch{figure.Panel{Sketch: true, X: figure.Axis{Max: 100}, Y: figure.Axis{Max: 40}}}
	frame := figure.Style{Color: figure.Grey}
	s.draw(figure.Polygon([]float64{0.5, 50, 50, 0.5}, []float64{0.5, 0.5, 39.5, 39.5}, paleGrey, frame))
	s.write(15.5, 37.2, figure.Center, "Dual-functional base station")
	s.write(40.5, 37.2, figure.Center, "PR antennas")
	s.array(27.6, true, `$\mathbf{s}$`, "Beam-\nformer\n"+`$\mathbf{W}$`, "tx")
	s.array(9.4, false, `$r_t$`, "Receive\nfilters\n"+`$\mathbf{F}$`, "rx")

	s.draw(figure.Polygon([]float64{77.5, 99.5, 99.5, 77.5}, []float64{28, 28, 39.5, 39.5}, paleGrey, frame))
	s.write(88.5, 37.2, figure.Center, `User $k$, one of $K$`)
	s.antenna(86, 82.5, 32.1)
	s.box(86, 92, 32.1, 4.4, paleOrange, `$\mathbf{p}_k$`)
	s.link(92, 95.3, 32.1, true)
	s.write(97.2, 32.1, figure.Center, `$y_k$`)
	downlink := figure.Style{Color: figure.Blue, Width: 1}
	s.draw(figure.Arrow(51, 32.1, 76.7, 32.1, downlink), figure.Circle(64, 36.2, 0.7, paleBlue, downlink),
		figure.Segment(51, 33, 63.3, 36, downlink), figure.Arrow(64.7, 36, 76.7, 33.3, downlink))
	s.write(64, 36.9, figure.Above, `Scatterer, $\mathbf{J}_{k,l}$`)
	s.write(65, 32.1, figure.Below, `$\mathbf{H}_k$, with $L_k$ paths`)

	echo, clutter := figure.Style{Color: figure.Green, Width: 1}, figure.Style{Color: figure.Grey, Width: 1, Dash: figure.Dashed}
	s.draw(figure.Arrow(51, 25, 77.5, 6.8, clutter), figure.Arrow(77.5, 5.5, 51, 7.5, clutter),
		figure.Polygon([]float64{78.5, 82.5, 81.6, 80.6, 79.7}, []float64{4.3, 4.3, 7.2, 6.3, 7.9}, figure.LightGrey, frame),
		figure.Arrow(51, 27.5, 77.5, 20, echo), figure.Arrow(77.5, 18.6, 51, 10.5, echo),
		figure.Polygon([]float64{78.5, 80.5, 82.5, 80.5}, []float64{19.3, 21.3, 19.3, 17.3}, figure.Green, figure.Style{}))
	s.write(83, 19.3, figure.Right, `Target $t$, one of $T$`)
	s.write(83, 6, figure.Right, `Clutter $i$, one of $C$`)
	s.write(71, 19.3, figure.Center, `$\mathbf{G}_t$`)
	s.write(69.5, 8.9, figure.Center, `$\mathbf{G}_i$`)
	return &figure.Figure{Panels: []figure.Panel{s.Panel}, Width: figure.TwoColumns, Height: 2.95,
		Caption: "The ISAC system. Each polarization-reconfigurable (PR) antenna has one RF chain and a combiner that sets its polarization."}
}

// view projects points in space onto the page, seen from a little above.
func view(points ...r3.Vec) (x, y []float64) {
	sin, cos := math.Sincos(0.38)
	for _, p := range points {
		x, y = append(x, p.X), append(y, p.Z*cos+p.Y*sin)
	}
	return x, y
}

func (s *sketch) path(style figure.Style, arrow bool, points ...r3.Vec) {
	x, y := view(points...)
	s.draw(figure.Shape{X: x, Y: y, Style: style, Arrow: arrow})
}

func (s *sketch) label(p r3.Vec, side figure.Side, text string) {
	x, y := view(p)
	s.write(x[0], y[0], side, text)
}

func (s *sketch) dot(p r3.Vec, fill figure.Color) {
	x, y := view(p)
	s.draw(figure.Circle(x[0], y[0], 0.017, fill, figure.Style{}))
}

// trace samples a curve in space for t from 0 to 1.
func trace(curve func(t float64) r3.Vec) []r3.Vec {
	points := make([]r3.Vec, 61)
	for i := range points {
		points[i] = curve(float64(i) / float64(len(points)-1))
	}
	return points
}

// ManifoldSketch returns our drawing of the paper's Figure 2, one column wide: a step of
// Algorithm 1 on a sphere, with the projection (33), the step (34) and the retraction (37).
func ManifoldSketch() *figure.Figure {
	s := &sketch{figure.Panel{Sketch: true, X: figure.Axis{Min: -1.2, Max: 1.45}, Y: figure.Axis{Min: -0.42, Max: 1.53}}}
	rim := func(t float64) r3.Vec { return r3.Vec{X: -math.Cos(math.Pi * t), Y: -math.Sin(math.Pi * t)} }
	x, y := view(trace(rim)...)
	for _, p := range trace(rim) { // the outline of a sphere is a circle from every side
		x, y = append(x, -p.X), append(y, -p.Y)
	}
	s.draw(figure.Polygon(x, y, paleGrey, figure.Style{}))
	s.path(figure.Style{Color: figure.Grey, Dash: figure.Dotted}, false, trace(func(t float64) r3.Vec { return r3.Scale(-1, rim(t)) })...)

	// The geometry is exact: the plane touches the unit sphere at its pole.
	psi, step := r3.Vec{Z: 1}, r3.Vec{X: 1.02, Y: -0.12}
	descent := r3.Add(psi, r3.Scale(0.58, step))
	euclidean, ahead := r3.Add(descent, r3.Vec{Z: 0.58}), r3.Add(psi, step)
	next := r3.Unit(ahead)
	x, y = view(r3.Vec{X: -1.15, Y: -0.55, Z: 1}, r3.Vec{X: 1.15, Y: -0.55, Z: 1}, r3.Vec{X: 1.42, Y: 0.6, Z: 1}, r3.Vec{X: -0.88, Y: 0.6, Z: 1})
	s.draw(figure.Polygon(x, y, paleBlue, figure.Style{Color: figure.Blue}))
	s.path(figure.Style{Color: figure.Grey, Dash: figure.Dotted}, false, trace(func(t float64) r3.Vec { return r3.Unit(r3.Add(psi, r3.Scale(t, step))) })...)

	dashed := figure.Style{Dash: figure.Dashed}
	s.path(figure.Style{Width: 1}, true, psi, euclidean)
	s.path(dashed, false, euclidean, descent)
	s.path(figure.Style{Color: figure.Blue, Dash: figure.Dashed}, false, descent, ahead)
	s.path(figure.Style{Color: figure.Blue, Width: 1.4}, true, psi, descent)
	s.path(figure.Style{Color: figure.Red, Width: 1.4}, true, ahead, r3.Scale(1.02, next))
	s.dot(psi, figure.Black)
	s.dot(ahead, figure.White)
	s.dot(next, figure.Black)

	s.label(psi, figure.Left, `$\mathbf{\Psi}^i$`)
	s.label(r3.Add(ahead, r3.Vec{X: 0.02}), figure.Above, `$\hat{\mathbf{\Psi}}^i$`)
	s.label(r3.Add(next, r3.Vec{Z: -0.05}), figure.Left, `$\mathbf{\Psi}^{i+1}$`)
	s.write(0.42, 1.38, figure.Left, `$-\nabla\phi$`)
	s.write(0.59, 1.27, figure.Right, "Projection")
	s.write(0.2, 0.8, figure.Center, `$-\mathrm{grad}\,\phi$`)
	s.write(0.86, 0.62, figure.Right, "Retraction")
	s.write(-0.62, 1.0, figure.Center, "Tangent space")
	s.write(-0.45, 0.02, figure.Center, `Manifold $\mathcal{M}$`)
	return &figure.Figure{Panels: []figure.Panel{s.Panel}, Width: figure.OneColumn, Height: 2.58,
		Caption: "One inner iteration: the gradient is projected onto the tangent space, a step is taken, and the result is retracted onto the manifold."}
}
