package arrayfile

import (
	"encoding/binary"
	"math"
)

// A storage is a number's form in a file, in NumPy's notation: 'f', 'i' or 'u', and its bytes.
type storage struct {
	kind byte
	size int
}

func (s storage) known() bool {
	whole := s.kind == 'i' || s.kind == 'u'
	return (whole || s.kind == 'f') && (s.size == 2 || s.size == 4 || s.size == 8) || whole && s.size == 1
}

// numbers is a run of stored numbers, step bytes apart. Without data they are all zero.
type numbers struct {
	storage
	order binary.ByteOrder
	step  int
	data  []byte
}

// from returns the numbers that stand that many bytes after these, such as their imaginary parts.
func (n numbers) from(offset int) numbers {
	n.data = n.data[min(offset, len(n.data)):]
	return n
}

func (n *numbers) at(i int) float64 {
	if n.data == nil {
		return 0
	}
	var bits uint64
	switch b := n.data[i*n.step:]; n.size {
	case 1:
		bits = uint64(b[0])
	case 2:
		bits = uint64(n.order.Uint16(b))
	case 4:
		bits = uint64(n.order.Uint32(b))
	default:
		bits = n.order.Uint64(b)
	}
	switch unused := 64 - 8*n.size; {
	case n.kind == 'u':
		return float64(bits)
	case n.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case n.size == 2:
		return halfPrecision(bits)
	case n.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfPrecision decodes IEEE 754 binary16.
func halfPrecision(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
