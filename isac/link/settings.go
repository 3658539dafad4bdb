package link

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// Settings describes a simulation. A field that is zero takes its default.
type Settings struct {
	// Modulation is that of all streams, the radar streams too. Default: [QPSK].
	Modulation Modulation
	// Trials is the number of symbols for each user, or of decisions for a target. Default: 100,000.
	Trials int
	// Seed selects the symbols, the noise and the echoes' phases.
	Seed uint64

	// BlockLength is the number of consecutive symbols that one radar decision uses. They pass a
	// filter that is matched to the target's echo. Default: 1, which is the sample (13).
	BlockLength int
	// FixedPhases keeps each echo's phase as the channel has it, as (5) is printed. By default each
	// echo gets an independent uniform phase in each decision, which (14) assumes.
	FixedPhases bool
}

const (
	maxTrials      = 10_000_000
	maxBlockLength = 1 << 16
)

// withDefaults fills the zero fields, and reports the first field that is out of range.
func (s Settings) withDefaults() (Settings, error) {
	s.Modulation, s.Trials, s.BlockLength = cmp.Or(s.Modulation, QPSK), cmp.Or(s.Trials, 100_000), cmp.Or(s.BlockLength, 1)
	switch {
	case s.Modulation != Gaussian && s.Modulation.Points() == nil:
		return s, fmt.Errorf("link: unknown modulation %q: choose from %s, %s, %s", s.Modulation, QPSK, QAM16, Gaussian)
	case s.Trials < 1 || s.Trials > maxTrials:
		return s, fmt.Errorf("link: Trials is %d: it must be from 1 to %d", s.Trials, maxTrials)
	case s.BlockLength < 1 || s.BlockLength > maxBlockLength:
		return s, fmt.Errorf("link: BlockLength is %d: it must be from 1 to %d", s.BlockLength, maxBlockLength)
	}
	return s, nil
}

// source returns the random numbers of one purpose. Each purpose has its own sequence, so the
// noise is the same under every modulation.
func (s Settings) source(purpose byte) rand.Source {
	key := [32]byte{8: purpose, 28: 'l', 'i', 'n', 'k'}
	binary.LittleEndian.PutUint64(key[:], s.Seed)
	return rand.NewChaCha8(key)
}

// The purposes of random numbers.
const (
	forSymbols = iota
	forNoise
	forPhases
)
