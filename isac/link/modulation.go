package link

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// Modulation is the distribution of the symbols s in (1). Their mean power is 1.
type Modulation string

// The modulations.
const (
	QPSK     Modulation = "QPSK"
	QAM16    Modulation = "16-QAM"
	Gaussian Modulation = "Gaussian" // CN(0, 1); it has no constellation, and so no error rate
)

// levels returns the number of amplitudes on each axis of a square constellation, or 0.
func (m Modulation) levels() int { return map[Modulation]int{QPSK: 2, QAM16: 4}[m] }

// Points returns the constellation. It is nil for [Gaussian].
func (m Modulation) Points() (points []complex128) {
	levels := m.levels()
	spacing := math.Sqrt(6 / float64(levels*levels-1))
	amplitude := func(i int) float64 { return spacing * (float64(i) - float64(levels-1)/2) }
	for i := range levels * levels {
		points = append(points, complex(amplitude(i/levels), amplitude(i%levels)))
	}
	return points
}

// SymbolErrorRate is the Gaussian approximation: the error rate if the interference were Gaussian
// noise of the same power. For a square constellation of M points it is
//
//	1 − (1 − p)²,  p = 2(1 − 1/√M)·Q(√(3·SINR/(M − 1)))
func (m Modulation) SymbolErrorRate(sinr float64) (float64, error) {
	if err := m.checkConstellation(); err != nil {
		return 0, err
	}
	if !(sinr >= 0) {
		return 0, fmt.Errorf("link: the SINR is %v: it must be a linear ratio, at least 0", sinr)
	}
	levels := float64(m.levels())
	p := (1 - 1/levels) * math.Erfc(math.Sqrt(1.5*sinr/(levels*levels-1)))
	return p * (2 - p), nil
}

func (m Modulation) checkConstellation() error {
	if m.levels() == 0 {
		return fmt.Errorf("link: the modulation %q has no constellation, and so no symbol errors: choose %s or %s", m, QPSK, QAM16)
	}
	return nil
}

// A transmitter draws the symbols of all streams, one instant at a time.
type transmitter struct {
	points  []complex128 // nil for Gaussian symbols
	source  rand.Source
	symbols []complex128
}

func newTransmitter(s Settings, streams int) *transmitter {
	return &transmitter{s.Modulation.Points(), s.source(forSymbols), make([]complex128, streams)}
}

// next returns the symbols of the next instant. The next call overwrites them.
func (t *transmitter) next() []complex128 {
	for j := range t.symbols {
		if t.points == nil {
			t.symbols[j] = elementary.Gaussian(t.source)
		} else { // the number of points is a power of two, so this is uniform
			t.symbols[j] = t.points[t.source.Uint64()&uint64(len(t.points)-1)]
		}
	}
	return t.symbols
}
