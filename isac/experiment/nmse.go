package experiment

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
)

// NMSE is the error of a channel estimate, as a linear normalized mean square error. The estimate of
// each user's H (8) or each echo's G (11) is that matrix plus independent complex Gaussian entries E
// of one variance, with E‖E‖² = NMSE·‖H‖². Zero is perfect knowledge.
type NMSE struct {
	Users  float64 `json:"users,omitzero"`
	Echoes float64 `json:"echoes,omitzero"` // any error makes G full rank, and solves slower
}

// The settings that give an [NMSE] in dB.
const (
	bothNMSE = "nmse_db"
	userNMSE = "user_nmse_db"
	echoNMSE = "echo_nmse_db"
)

const maxNMSEdB = 60

func (e NMSE) validate() error {
	for _, v := range []float64{e.Users, e.Echoes} {
		if !(v >= 0 && v <= fromDB(maxNMSEdB)) {
			return fmt.Errorf("an NMSE is %v; want a linear ratio from 0 to 1e6, such as 0.01 for −20 dB", v)
		}
	}
	return nil
}

// Estimate returns a noisy estimate of a channel. One seed gives the same error, but for its size,
// at every NMSE, so that the points of a sweep are paired.
func (e NMSE) Estimate(truth *isac.Channel, seed uint64) (*isac.Channel, error) {
	if truth == nil {
		return nil, errors.New("the channel is nil")
	}
	if err := e.validate(); err != nil || e == (NMSE{}) {
		return truth, err
	}
	H, G := truth.H(), truth.G()
	if !truth.Polarized() {
		plain := cmat.New(len(H), truth.TxAntennas())
		for k, h := range H {
			for m := range plain.Cols {
				plain.Set(k, m, h.At(0, 2*m))
			}
			disturb(plain.Data[k*plain.Cols:][:plain.Cols], e.Users, errorStream(seed, 'H', k))
		}
		return isac.NewUnpolarizedChannel(plain)
	}
	for k, h := range H {
		ports := h.Data
		if !slices.ContainsFunc(ports[h.Cols:], func(z complex128) bool { return z != 0 }) {
			ports = ports[:h.Cols] // a user with one port has no second one to estimate
		}
		disturb(ports, e.Users, errorStream(seed, 'H', k))
	}
	for q, g := range G {
		disturb(g.Data, e.Echoes, errorStream(seed, 'G', q))
	}
	return isac.NewChannel(H, G, truth.Targets())
}

// errorStream is independent of the streams that draw channels and starts.
func errorStream(seed uint64, matrix byte, index int) rand.Source {
	key := [32]byte{16: matrix, 24: 'e', 'r', 'r', 'o', 'r'}
	binary.LittleEndian.PutUint64(key[0:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	return rand.NewChaCha8(key)
}

func disturb(entries []complex128, nmse float64, stream rand.Source) {
	energy := 0.0
	for _, z := range entries {
		energy += float64(real(z)*real(z)) + float64(imag(z)*imag(z))
	}
	deviation := complex(math.Sqrt(nmse*energy/float64(len(entries))), 0)
	for i := range entries {
		entries[i] += elementary.Mul(deviation, elementary.Gaussian(stream))
	}
}
