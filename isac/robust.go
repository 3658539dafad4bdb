package isac

import (
	"fmt"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
)

// NMSE is the normalized mean square error of a channel estimate, as a linear ratio: 0.1 is −10 dB.
// The estimate of each user's H, or of each echo's G, is the true matrix plus an error E with
// independent complex Gaussian entries of one variance, where E‖E‖² = NMSE·‖H‖².
type NMSE struct {
	Users  float64 `json:"users,omitzero"`  // of each H
	Echoes float64 `json:"echoes,omitzero"` // of each G
}

func (e NMSE) validate() error {
	for i, v := range [2]float64{e.Users, e.Echoes} {
		if !(v >= 0 && v <= 1e6) {
			return fmt.Errorf("the NMSE of the %s is %v: it must be a linear ratio from 0 to 1e6, such as 0.01 for −20 dB", [2]string{"users", "echoes"}[i], v)
		}
	}
	return nil
}

// errorVariances returns the noise that a robust design adds, in watts for each watt sent: for each
// user, and for the radar. It returns nil and 0 for a problem that is not robust.
func (p *Problem) errorVariances() (users []float64, radar float64) {
	return p.variant.Robust.variances(p.channel)
}

// variances returns the error variance of an entry of each user's H, and the sum of the variances of
// all G. Only the estimate Ĥ is known, and E‖Ĥ‖² = (1 + NMSE)·‖H‖². An entry's variance is therefore
//
//	NMSE/(1 + NMSE) · ‖Ĥ‖² / (number of entries)
//
// where only the ports that exist have entries.
func (e NMSE) variances(estimate *Channel) (users []float64, radar float64) {
	if e == (NMSE{}) {
		return nil, 0
	}
	tx, rx := float64(estimate.ArrayPorts()*estimate.tx), float64(estimate.ArrayPorts()*estimate.rx)
	for _, h := range estimate.h {
		ports := 1.0
		if slices.ContainsFunc(h.Data[h.Cols:], func(z complex128) bool { return z != 0 }) {
			ports = 2
		}
		users = append(users, e.Users/(1+e.Users)*num.Energy(h.Data)/(ports*tx))
	}
	for q := range estimate.echoes {
		radar += float64(e.Echoes / (1 + e.Echoes) * estimate.echoEnergy(q) / (rx * tx))
	}
	return users, radar
}
