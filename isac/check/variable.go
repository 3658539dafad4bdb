package check

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Variable lists the types that the argument of a formula may have. A gradient has the type of its
// argument. A design consists of the blocks W, Ptx, Prx, Pu and F, and a point also has a and b.
// Every other type is a single block, called x. A group of polarizations is complex if the design
// holds imaginary parts for it.
type Variable interface {
	float64 | []float64 | []complex128 | cmat.Matrix | *isac.Design | *isac.Point
}

var nan = math.NaN()

// block is one named piece of a variable. Polarizations have a row for each antenna.
type block struct {
	name string
	cmat.Matrix
	isReal bool
}

// vector is a variable of any type, as its blocks.
type vector []block

// split copies x into blocks.
func split[X Variable](x X) vector {
	switch x := any(x).(type) {
	case float64:
		return vector{{"x", cmat.Column(x), true}}
	case []float64:
		return vector{{"x", cmat.Column(x...), true}}
	case []complex128:
		return vector{{"x", cmat.Column(x...), false}}
	case cmat.Matrix:
		return vector{{"x", x.Clone(), false}}
	case *isac.Design:
		if x != nil {
			return vector{{"W", x.W.Clone(), false}, groupBlock("Ptx", x.Ptx, x.PtxImag), groupBlock("Prx", x.Prx, x.PrxImag),
				groupBlock("Pu", x.Pu, x.PuImag), {"F", x.F.Clone(), false}}
		}
	case *isac.Point:
		if x != nil {
			return append(split(&x.Design), block{"a", cmat.Column(x.A), true}, block{"b", cmat.Column(x.B), true})
		}
	}
	return nil
}

// join copies blocks into a variable; it undoes split.
func join[X Variable](v vector) (x X) {
	switch p := any(&x).(type) {
	case *float64:
		*p = real(v[0].Data[0])
	case *[]float64:
		for _, entry := range v[0].Data {
			*p = append(*p, real(entry))
		}
	case *[]complex128:
		*p = slices.Clone(v[0].Data)
	case *cmat.Matrix:
		*p = v[0].Clone()
	case **isac.Design:
		d := &isac.Design{W: v[0].Clone(), F: v[4].Clone()}
		d.Ptx, d.PtxImag = polarizations(v[1])
		d.Prx, d.PrxImag = polarizations(v[2])
		d.Pu, d.PuImag = polarizations(v[3])
		*p = d
	case **isac.Point:
		*p = &isac.Point{Design: *join[*isac.Design](v), A: join[float64](v[5:]), B: join[float64](v[6:])}
	}
	return x
}

func groupBlock(name string, re, im []isac.Polarization) block {
	if len(im) > 0 && len(im) != len(re) {
		giveUp("%s has %d rows, and %[1]sImag has %[3]d", name, len(re), len(im))
	}
	b := block{name, cmat.New(len(re), 2), len(im) == 0}
	for i := range b.Data {
		if b.Data[i] = complex(re[i/2][i%2], 0); !b.isReal {
			b.Data[i] += complex(0, im[i/2][i%2])
		}
	}
	return b
}

// polarizations undoes groupBlock.
func polarizations(b block) (re, im []isac.Polarization) {
	re, im = make([]isac.Polarization, b.Rows), make([]isac.Polarization, b.Rows)
	for i, entry := range b.Data {
		re[i/2][i%2], im[i/2][i%2] = real(entry), imag(entry)
	}
	if b.isReal {
		return re, nil
	}
	return re, im
}

// finite returns v, or gives up if it is missing, malformed or holds NaN or an infinity.
func finite(what string, v vector) vector {
	if v == nil {
		giveUp("%s is nil", what)
	}
	for _, b := range v {
		if len(b.Data) != b.Rows*b.Cols {
			giveUp("%s has %d entries in %s, which is %v", what, len(b.Data), b.name, b.Shape())
		}
		for i, entry := range b.Data {
			if !num.Finite(cmplx.Abs(entry)) {
				giveUp("%s is not finite: entry (%d, %d) of %s is %v", what, i/b.Cols, i%b.Cols, b.name, formatEntry(entry))
			}
		}
	}
	return v
}

// conforming returns v, or gives up unless it is finite and has the shapes of like.
func conforming(what string, v, like vector) vector {
	for i, b := range finite(what, v) {
		if len(b.Data) == 0 && len(like[i].Data) == 0 {
			v[i] = like[i]
		} else if b.Shape() != like[i].Shape() {
			giveUp("%s has shape %v in %s, where %v is needed", what, b.Shape(), b.name, like[i].Shape())
		}
	}
	return v
}

// zeroWhereEmpty gives the empty blocks of a design's gradient the shapes of like.
func (v vector) zeroWhereEmpty(like vector) vector {
	for i, b := range v {
		if len(b.Data) == 0 && len(v) > 1 {
			v[i].Matrix = cmat.New(like[i].Rows, like[i].Cols)
		}
	}
	return v
}

func formatEntry(entry complex128) string {
	text := cmat.Column(entry).String()
	return text[1 : len(text)-1]
}

// scale is the size of a block: its norm, or 1 if it is zero.
func (b block) scale() float64 {
	if norm := b.Norm(); norm > 0 {
		return norm
	}
	return 1
}

// random returns a Gaussian direction of the given length in the block's space.
func (b block) random(rng *rand.Rand, length float64) cmat.Matrix {
	m := cmat.Gaussian(rng, b.Rows, b.Cols)
	if b.isReal {
		m = m.Re()
	}
	return cmat.Scale(length/m.Norm(), m)
}

// each returns the vector whose block i is f(i, v[i]).
func (v vector) each(f func(i int, b block) cmat.Matrix) vector {
	out := slices.Clone(v)
	for i, b := range v {
		out[i].Matrix = f(i, b)
	}
	return out
}

func (v vector) times(t float64) vector {
	return v.each(func(_ int, b block) cmat.Matrix { return cmat.Scale(t, b.Matrix) })
}

// plus returns v + t·u.
func (v vector) plus(t float64, u vector) vector {
	return v.each(func(i int, b block) cmat.Matrix { return cmat.Add(b.Matrix, cmat.Scale(t, u[i].Matrix)) })
}

func (v vector) inner(u vector) (sum float64) {
	for i, b := range v {
		sum += cmat.Inner(b.Matrix, u[i].Matrix)
	}
	return sum
}

func (v vector) norm() float64 { return math.Sqrt(v.inner(v)) }

// largest returns the greatest measure over the blocks that have entries, and that block's name.
func (v vector) largest(measure func(i int, b block) float64) (worst float64, name string) {
	for i, b := range v {
		if len(b.Data) == 0 {
			continue
		}
		if m := measure(i, b); m > worst || math.IsNaN(m) {
			worst, name = m, b.name
		}
	}
	return worst, name
}

// largestDifference returns the greatest relative difference between blocks.
func largestDifference(u, v vector) (float64, string) {
	return u.largest(func(i int, b block) float64 { return relativeDifference(b.Matrix, v[i].Matrix) })
}

func relativeDifference(a, b cmat.Matrix) float64 {
	return ratio(cmat.Sub(a, b).Norm(), max(a.Norm(), b.Norm()))
}

// ratio returns err/scale, and 0 for no error at any scale.
func ratio(err, scale float64) float64 {
	if err == 0 {
		return 0
	}
	return err / scale
}
