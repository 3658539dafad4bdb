package link

import (
	"cmp"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Reception is what one user received.
type Reception struct {
	// Sent holds the user's symbols sₖ.
	Sent []complex128
	// Received holds the samples yₖ of (4), divided by the gain pₖᵀHₖPtxwₖ of the user's own stream.
	Received []complex128
	// Errors counts the samples whose nearest constellation point is not the symbol that was sent.
	Errors Rate

	// SINR is (12). Noise and Interference are the two powers in its denominator, each divided by
	// the power of the user's own stream, so that SINR = 1/(Noise + Interference).
	SINR, Noise, Interference float64
}

// Receive simulates (4) for one user, counted from 0. The user knows the gain of its own stream,
// and treats the other streams as noise.
func (s *System) Receive(user int, settings Settings) (*Reception, error) {
	if s == nil {
		return nil, errNoSystem
	}
	settings, err := settings.withDefaults()
	if err = cmp.Or(err, settings.Modulation.checkConstellation(), checkIndex("user", user, s.users.Rows)); err != nil {
		return nil, err
	}
	gains := row(s.users, user)
	own := gains[user]
	r := &Reception{Noise: 1 / num.Abs2(own), Errors: Rate{Trials: settings.Trials},
		Sent: make([]complex128, settings.Trials), Received: make([]complex128, settings.Trials)}
	if math.IsInf(r.Noise, 0) {
		return nil, fmt.Errorf("link: user %d, counted from 0, receives no power from its own stream", user)
	}
	r.Interference = (num.Energy(gains[:user]) + num.Energy(gains[user+1:])) * r.Noise
	r.SINR = 1 / (r.Noise + r.Interference)

	sender, noise := newTransmitter(settings, len(gains)), settings.source(forNoise)
	for n := range settings.Trials {
		symbols := sender.next()
		r.Sent[n], r.Received[n] = symbols[user], (combine(gains, symbols)+elementary.Gaussian(noise))/own
		if nearest(sender.points, r.Received[n]) != r.Sent[n] {
			r.Errors.Events++
		}
	}
	return r, nil
}

// combine returns Σⱼ gainsⱼ·symbolsⱼ.
func combine(gains, symbols []complex128) (sum complex128) {
	for j, gain := range gains {
		sum += gain * symbols[j]
	}
	return sum
}

// nearest returns the constellation point that is nearest to the sample y.
func nearest(points []complex128, y complex128) complex128 {
	best := points[0]
	for _, point := range points[1:] {
		if num.Abs2(y-point) < num.Abs2(y-best) {
			best = point
		}
	}
	return best
}
