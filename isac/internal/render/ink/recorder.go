package ink

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Record returns the marks that paint makes on a canvas of the given area.
func Record(area vg.Rectangle, paint func(draw.Canvas)) []Mark {
	r := &recorder{state: state{x: vg.Point{X: 1}, y: vg.Point{Y: 1}}}
	vg.Initialize(r)
	paint(draw.Canvas{Canvas: r, Rectangle: area})
	closeSeams(r.marks)
	return r.marks
}

// A recorder is a vg.Canvas. gonum's own recorder keeps the calls; this one resolves them.
type recorder struct {
	state
	saved []state
	marks []Mark
}

type state struct {
	pen          Mark
	origin, x, y vg.Point // where the origin and the unit vectors lie on the page
}

func (r *recorder) SetLineWidth(width vg.Length) { r.pen.width = width }

func (r *recorder) SetLineDash(dashes []vg.Length, phase vg.Length) {
	r.pen.dashes, r.pen.phase = nil, 0
	if len(dashes) > 0 && slices.Min(dashes) >= 0 && slices.Max(dashes) > 0 { // or the rasterizer never ends
		r.pen.dashes, r.pen.phase = slices.Repeat(dashes, 1+len(dashes)%2), phase
	}
}

func (r *recorder) SetColor(c color.Color) { r.pen.color = straight(c) }

// straight returns a colour without premultiplied alpha; black for nil, as gonum has it.
func straight(c color.Color) color.NRGBA {
	if c == nil {
		c = color.Black
	}
	return color.NRGBAModel.Convert(c).(color.NRGBA)
}

func (r *recorder) Rotate(angle float64) {
	u := unit(angle)
	r.x, r.y = r.turned(u), r.turned(vg.Point{X: -u.Y, Y: u.X})
}

func (r *recorder) Translate(p vg.Point) { r.origin = r.placed(p) }
func (r *recorder) Scale(x, y float64)   { r.x, r.y = r.x.Scale(vg.Length(x)), r.y.Scale(vg.Length(y)) }
func (r *recorder) Push()                { r.saved = append(r.saved, r.state) }
func (r *recorder) Pop()                 { r.state, r.saved = r.saved[len(r.saved)-1], r.saved[:len(r.saved)-1] }

func (s *state) turned(p vg.Point) vg.Point { return s.x.Scale(p.X).Add(s.y.Scale(p.Y)) }
func (s *state) placed(p vg.Point) vg.Point { return s.origin.Add(s.turned(p)) }
func (s *state) zoom() vg.Length {
	return vg.Length(math.Sqrt(math.Abs((s.x.X*s.y.Y - s.x.Y*s.y.X).Points())))
}

func unit(angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
}

func (r *recorder) Stroke(path vg.Path) {
	if m := r.pen; m.width > 0 {
		m.width *= r.zoom()
		r.add(m, path)
	}
}

func (r *recorder) Fill(path vg.Path) { r.add(Mark{color: r.pen.color}, path) }

func (r *recorder) add(m Mark, path vg.Path) {
	m.Path = mapped(plain(path), r.placed)
	n := len(m.Path)
	if n < 2 || m.color.A == 0 {
		return
	}
	if n > 3 && m.Path[n-1].Type == vg.LineComp && m.Path[n-1].Pos == m.Path[0].Pos && isPolyline(m.Path) {
		m.Path[n-1] = vg.PathComp{Type: vg.CloseComp} // gonum leaves a notch in an outline's first corner
	}
	m.Bounds = boundsOf(vertices(m.Path))
	r.marks = append(r.marks, m)
}

// plain returns the path in lines and cubic curves, with gaps at points that are not finite.
func plain(path vg.Path) vg.Path {
	out := make(vg.Path, 0, len(path))
	joined := false
	reach := func(p vg.Point) {
		if joined {
			out.Line(p)
		} else {
			out.Move(p)
		}
		joined = true
	}
	for _, part := range path {
		switch size := (part.Pos.X + part.Pos.Y + part.Radius).Points() + part.Start + part.Angle; {
		case !num.Finite(size):
			joined = false
		case part.Type == vg.CloseComp:
			if joined {
				out.Close()
			}
		case part.Type == vg.ArcComp:
			on := func(angle float64) vg.Point { return part.Pos.Add(unit(angle).Scale(part.Radius)) }
			reach(on(part.Start))
			sweep := max(-2*math.Pi, min(2*math.Pi, part.Angle))
			quarters := math.Ceil(math.Abs(sweep) / (math.Pi / 2))
			for i, step := 0.0, sweep/quarters; i < quarters; i++ {
				from, to, arm := part.Start+i*step, part.Start+(i+1)*step, part.Radius*vg.Length(math.Tan(step/4)*4/3)
				out.CubeTo(on(from).Add(unit(from+math.Pi/2).Scale(arm)), on(to).Sub(unit(to+math.Pi/2).Scale(arm)), on(to))
			}
		case part.Type == vg.CurveComp && joined:
			if c := part.Control; len(c) == 1 {
				part.Control = []vg.Point{out[len(out)-1].Pos.Add(c[0].Scale(2)).Scale(1.0 / 3), part.Pos.Add(c[0].Scale(2)).Scale(1.0 / 3)}
			}
			out = append(out, part)
		default:
			joined = joined && part.Type != vg.MoveComp
			reach(part.Pos)
		}
	}
	return out
}

// DrawImage keeps a small picture, such as a colour bar, as rectangles, which no viewer blurs.
func (r *recorder) DrawImage(area vg.Rectangle, picture image.Image) {
	if size := picture.Bounds().Size(); size.X*size.Y <= 10_000 {
		r.Push()
		paintPixels(r, area, picture)
		r.Pop()
		return
	}
	copied := image.NewNRGBA(picture.Bounds().Sub(picture.Bounds().Min)) // PDF takes no more than 8 bits
	imagedraw.Draw(copied, copied.Rect, picture, picture.Bounds().Min, imagedraw.Src)
	r.marks = append(r.marks, Mark{Image: copied, Bounds: boundsOf([]vg.Point{r.placed(area.Min), r.placed(area.Max)}), color: straight(nil)})
}

func paintPixels(c vg.Canvas, area vg.Rectangle, picture image.Image) {
	b := picture.Bounds()
	pixel := vg.Point{X: area.Size().X / vg.Length(b.Dx()), Y: area.Size().Y / vg.Length(b.Dy())}
	for y := range b.Dy() {
		for x := range b.Dx() {
			c.SetColor(picture.At(b.Min.X+x, b.Max.Y-1-y))
			c.Fill(vg.Rectangle{Max: pixel}.Add(area.Min).Add(vg.Point{X: vg.Length(x) * pixel.X, Y: vg.Length(y) * pixel.Y}).Path())
		}
	}
}

// closeSeams lets rectangles that are laid edge to edge, as in a heat map, overlap a little.
// Otherwise the page shows through their smoothed edges as a grid of hairlines.
func closeSeams(marks []Mark) {
	const overlap, slack = 0.2, 1e-6 // points
	isTile := func(m Mark) bool {
		size := m.Bounds.Size()
		return m.width == 0 && m.color.A == 255 && m.Text == nil && len(m.Path) == 5 && area(vertices(m.Path)) > (size.X*size.Y).Points()-slack
	}
	for i := 1; i < len(marks); i++ {
		a, b := marks[i-1].Bounds, marks[i].Bounds
		if !isTile(marks[i]) || !slices.ContainsFunc(Corners(a), func(p vg.Point) bool { return Distance(p, b.Min) < slack || Distance(p, b.Max) < slack }) || !isTile(marks[i-1]) {
			continue
		}
		marks[i-1].Path, marks[i].Path = Grow(a, overlap).Path(), Grow(b, overlap).Path()
	}
}
