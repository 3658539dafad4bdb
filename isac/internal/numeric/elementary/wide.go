package elementary

import "math"

// A wide number is the unevaluated sum hi + lo, which carries about 104 bits. hi is its rounding.
type wide struct{ hi, lo float64 }

// The leading parts of constants. The compiler's exact arithmetic gives the rest.
const (
	halfPiHi = 0x1.921fb54442d18p0
	ln2Hi    = 0x1.62e42fefa38p-1 // a multiple of 2⁻⁴², so that its product with an exponent is exact
	ln2Lo    = math.Ln2 - ln2Hi
	log10EHi = 0x1.bcb7b1526e50ep-2
)

var (
	one    = wide{1, 0}
	halfPi = wide{halfPiHi, math.Pi/2 - halfPiHi}
	log10E = wide{log10EHi, math.Log10E - log10EHi}
)

func widen(x float64) wide { return wide{x, 0} }

// orderedSum returns x + y exactly, given |x| ≥ |y| or x = 0.
func orderedSum(x, y float64) wide {
	s := x + y
	return wide{s, y - (s - x)}
}

func exactSum(x, y float64) wide {
	s := x + y
	v := s - x
	return wide{s, (x - (s - v)) + (y - v)}
}

func exactProduct(x, y float64) wide {
	p := float64(x * y)
	return wide{p, math.FMA(x, y, -p)}
}

func (a wide) neg() wide { return wide{-a.hi, -a.lo} }

func (a wide) add(b wide) wide {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a wide) sub(b wide) wide { return a.add(b.neg()) }

func (a wide) mul(b wide) wide {
	p := exactProduct(a.hi, b.hi)
	return orderedSum(p.hi, p.lo+(float64(a.hi*b.lo)+float64(a.lo*b.hi)))
}

func (a wide) div(b wide) wide {
	q := float64(a.hi / b.hi)
	return orderedSum(q, a.sub(b.mul(widen(q))).hi/b.hi)
}

// sqrt needs a > 0.
func (a wide) sqrt() wide {
	root := math.Sqrt(a.hi)
	return orderedSum(root, a.sub(exactProduct(root, root)).hi/(root+root))
}

func ratio(p, q int) wide { return widen(float64(p)).div(widen(float64(q))) }

// mulAdd returns x·y + z with two roundings. Unlike math.FMA it needs no test of the processor.
func mulAdd(x, y, z float64) float64 { return float64(x*y) + z }

// polynomial evaluates by Horner's rule; the constant term comes first.
func polynomial(x float64, coefficients []float64) (sum float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = mulAdd(sum, x, coefficients[i])
	}
	return sum
}
