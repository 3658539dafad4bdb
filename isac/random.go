package isac

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// A randomStream is a frozen sequence of random numbers: ChaCha8 is specified bit for bit, and the
// conversions are written here so that no release of Go can change them.
type randomStream struct{ source *rand.ChaCha8 }

// What a stream is for. Each user, target and clutter source has its own, so sizes nest.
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

// gaussian draws from CN(0, 1).
func (s randomStream) gaussian() complex128 { return elementary.Gaussian(s.source) }
