package isac

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// A randomStream is a reproducible sequence of random numbers. ChaCha8 is specified bit for bit, and
// the distributions are implemented in this module, so no release of Go can change the numbers.
type randomStream struct{ source *rand.ChaCha8 }

// The purposes of the streams. Their values must never change. Each user, target and clutter source
// has its own streams, so adding one does not change the others.
const (
	streamUser = iota + 1
	streamTarget
	streamClutter
	streamTxPolarization
	streamRxPolarization
	streamUserPolarization
	streamBeams
	streamTilt
	streamCheck
	streamDelay
	streamUserElevation
	streamTargetElevation
	streamClutterElevation
	streamCDL
)

func newStream(seed uint64, purpose, index int) randomStream {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[0:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(purpose))
	binary.LittleEndian.PutUint64(key[16:], uint64(index))
	return randomStream{rand.NewChaCha8(key)}
}

// uniform draws from the open interval (0, 1).
func (s randomStream) uniform() float64 { return elementary.Uniform(s.source) }

func (s randomStream) phase() float64 { return 2 * math.Pi * s.uniform() }

// centered draws uniformly from (−width/2, width/2).
func (s randomStream) centered(width float64) float64 { return float64(width * (s.uniform() - 0.5)) }

// phases draws the four independent phases of a polarization matrix.
func (s randomStream) phases() [2][2]float64 {
	return [2][2]float64{{s.phase(), s.phase()}, {s.phase(), s.phase()}}
}

// permutation draws a permutation of 0, …, n−1, by the Fisher–Yates method.
func (s randomStream) permutation(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := int(s.source.Uint64() % uint64(i+1))
		order[i], order[j] = order[j], i
	}
	return order
}

// gaussian draws from CN(0, 1).
func (s randomStream) gaussian() complex128 { return elementary.Gaussian(s.source) }
