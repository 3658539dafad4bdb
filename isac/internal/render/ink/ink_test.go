package ink

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const side = 40 // of the page, in points

func raster(paint func(*vgimg.Canvas)) *image.RGBA {
	c := vgimg.NewWith(vgimg.UseWH(side, side), vgimg.UseDPI(288))
	paint(c)
	return c.Image().(*image.RGBA)
}

// differing returns the share of inked pixels that are dark in one picture and light in the other.
func differing(a, b *image.RGBA) float64 {
	inked, differ := 0.0, 0.0
	for i := 0; i < len(a.Pix); i += 4 {
		if a.Pix[i] < 255 {
			inked++
		}
		if math.Abs(float64(a.Pix[i])-float64(b.Pix[i])) > 128 {
			differ++
		}
	}
	return differ / inked
}

// What is recorded, thinned and painted in pieces must look like what gonum paints directly.
func TestARecordingLooksLikeTheOriginal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var jagged, scribble, spiral, band []vg.Point
	for i := range 1500 {
		x, y := vg.Length(i)/50+5, vg.Length(20+4*random.NormFloat64())
		jagged, band = append(jagged, vg.Point{X: x, Y: y}), append(band, vg.Point{X: x, Y: 25 + 5*unit(float64(i)/40).Y})
		scribble = append(scribble, vg.Point{X: vg.Length(20 + 3*random.NormFloat64()), Y: y})
		spiral = append(spiral, unit(float64(i)/60).Scale(x/2).Add(vg.Point{X: 20, Y: 20}))
	}
	stroke := func(line []vg.Point, dashes ...vg.Length) func(draw.Canvas) {
		return func(c draw.Canvas) { c.StrokeLines(draw.LineStyle{Width: 1, Dashes: dashes}, line) }
	}
	for name, paint := range map[string]func(draw.Canvas){
		"jagged": stroke(jagged), "scribble": stroke(scribble), "dashed": stroke(spiral[:900], 3, 2, 1, 2),
		"band": func(c draw.Canvas) {
			c.FillPolygon(color.Black, append(band, vg.Point{X: 35, Y: 5}, vg.Point{X: 5, Y: 5}))
		},
		"turned": func(c draw.Canvas) {
			c.Translate(vg.Point{X: 20, Y: 10})
			c.Push()
			c.Scale(3, 3)
			c.Pop()
			c.Rotate(0.5)
			c.Scale(1, 2)
			var path vg.Path
			path.Move(vg.Point{})
			path.Arc(vg.Point{Y: 4}, 5, 0, 4)
			path.QuadTo(vg.Point{X: -9, Y: -5}, vg.Point{})
			c.Fill(path)
		},
	} {
		want := raster(func(c *vgimg.Canvas) { paint(draw.New(c)) })
		got := raster(func(c *vgimg.Canvas) {
			for _, m := range Record(vg.Rectangle{}, paint) {
				m.rasterize(c, 0.25)
			}
		})
		if share := differing(want, got); !(share < 0.02) {
			t.Errorf("%s: %.1f%% of the ink differs", name, 100*share)
		}
	}
}

func TestTouchesTellsInkFromBounds(t *testing.T) {
	corner := []vg.Point{{}, {X: 10}, {X: 10, Y: 10}}
	line := Record(vg.Rectangle{}, func(c draw.Canvas) { c.StrokeLines(draw.LineStyle{Width: 1}, corner) })
	triangle := Record(vg.Rectangle{}, func(c draw.Canvas) { c.FillPolygon(color.Black, corner) })
	for at, want := range map[vg.Point][2]bool{{X: 10, Y: 5}: {true, true}, {X: 7, Y: 3}: {false, true}, {X: 2, Y: 8}: {false, false}} {
		r := Grow(vg.Rectangle{Min: at, Max: at}, 1)
		if got := [2]bool{Touches(line, r), Touches(triangle, r)}; got != want {
			t.Errorf("at %v, line and triangle give %v", at, got)
		}
	}
}
