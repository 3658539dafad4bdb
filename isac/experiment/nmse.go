package experiment

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/settings/catalog"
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
		if !(v >= 0 && v <= num.FromDB(maxNMSEdB)) {
			return fmt.Errorf("an NMSE is %v; want a linear ratio from 0 to 1e6, such as 0.01 for −20 dB", v)
		}
	}
	return nil
}

// Estimate returns an imperfect estimate of a channel. The errors are independent between users, echoes
// and subcarriers. One seed gives the same errors at every NMSE, up to their scale, so that the points
// of a sweep are paired.
//
// An error in the echoes makes each G a dense matrix. If these would exceed the memory limit,
// Estimate returns an error before it allocates them.
func (e NMSE) Estimate(truth *isac.Channel, seed uint64) (*isac.Channel, error) {
	if truth == nil {
		return nil, errors.New("the channel is nil")
	}
	if err := e.validate(); err != nil || e == (NMSE{}) {
		return truth, err
	}
	if e.Echoes > 0 {
		if err := checkDenseEstimate(truth); err != nil {
			return nil, err
		}
	}
	parts := make([]*isac.Channel, truth.Subcarriers())
	for s := range parts {
		var err error
		if parts[s], err = e.estimateSubcarrier(truth.Subcarrier(s), seed, s); err != nil {
			return nil, err
		}
	}
	return isac.JoinSubcarriers(parts)
}

func (e NMSE) estimateSubcarrier(truth *isac.Channel, seed uint64, subcarrier int) (*isac.Channel, error) {
	H, err := truth.UserMatrices()
	if err != nil {
		return nil, err
	}
	for k, h := range H {
		ports := h.Data
		if !slices.ContainsFunc(ports[h.Cols:], func(z complex128) bool { return z != 0 }) {
			ports = ports[:h.Cols] // a user with one port has no second one to estimate
		}
		disturb(ports, e.Users, randomStream(seed, 'H', k, subcarrier))
	}
	if e.Echoes == 0 && truth.Targets()+truth.Clutter() > 0 {
		return truth.WithUserMatrices(H)
	}
	G, err := truth.EchoMatrices()
	if err != nil {
		return nil, err
	}
	for q, g := range G {
		disturb(g.Data, e.Echoes, randomStream(seed, 'G', q, subcarrier))
	}
	if truth.ArrayPorts() == 1 {
		return isac.NewSinglePortChannel(H, G, truth.Targets())
	}
	return isac.NewChannel(H, G, truth.Targets())
}

// checkDenseEstimate applies the memory limit of a solve, which holds two copies of each dense G.
func checkDenseEstimate(c *isac.Channel) error {
	const limitGiB = 2
	matrices := float64(c.Subcarriers() * (c.Targets() + c.Clutter()))
	if gib := 2 * 64 * matrices * float64(c.TxAntennas()*c.RxAntennas()) / (1 << 30); gib > limitGiB {
		return catalog.Errorf("an estimation error makes each echo channel G a dense matrix, and %.0f of them need about %.1f GiB at %d transmit and %d receive antennas: "+
			"the limit is %d GiB; use fewer antennas, or %s for errors in the users' channels only", matrices, gib, c.TxAntennas(), c.RxAntennas(), limitGiB, catalog.Name(userNMSE))
	}
	return nil
}

// randomStream is independent of the streams that draw channels and initial points. The purpose is
// 'H' or 'G' for an estimation error, and 'F' for new fading.
func randomStream(seed uint64, purpose byte, index, subcarrier int) rand.Source {
	key := [32]byte{16: purpose, 24: 'e', 'r', 'r', 'o', 'r'}
	binary.LittleEndian.PutUint64(key[0:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	binary.LittleEndian.PutUint32(key[17:], uint32(subcarrier))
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
