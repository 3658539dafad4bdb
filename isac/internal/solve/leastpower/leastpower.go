// Package leastpower gives a lower bound on the power with which any transmit beamformer reaches
// given SINRs and SCNRs. The bound is the dual of the semidefinite relaxation.
//
// A row r receives the amplitude r·w from a beam w, over noise of power 1. With a multiplier y ≥ 0
// for each user k and target t, and with their required SINR or SCNR γ, let
//
//	Z = I + Σₖ yₖγₖ rₖᴴrₖ + Σₜ yₜ (γₜ Σ_q≠t r_tqᴴr_tq − r_ttᴴr_tt).
//
// If Z ⪰ 0, and Z ⪰ yₖ(1+γₖ) rₖᴴrₖ for every user, then no beamformer reaches every γ with a power
// below Σ yγ. [Solve] maximizes that sum.
package leastpower

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
)

// Link is a user or a target with the SINR or SCNR that it must reach.
type Link struct {
	// Rows has first the row of the wanted signal. A user has no other; a target has one more for
	// each other echo. All rows of all links have one entry for each transmit chain.
	Rows  [][]complex128
	Level float64 // γ, linear; 0 is no constraint
}

// Bound is a verified point of the dual.
type Bound struct {
	Power       float64   // Σ yγ
	Gap         float64   // the dual's optimum is at most this much higher, up to rounding
	Multipliers []float64 // y: users, then targets
}

// Size is the size of a relaxation.
type Size struct {
	Users, Targets int
	Rows, Length   int // the number of rows of all links together, and the entries of one row
	Span           int // an upper bound on the dimension that the rows span
}

// Check returns an error if the rows and [Solve] together need more than 2 GiB.
func (s Size) Check() error {
	const limitGiB = 2
	rows, n, links := float64(s.Rows), float64(kernel.Pad(s.Span)), float64(s.Users+s.Targets)
	// The rows and the work of reduce; the barrier's copies of the rows, its n×n matrices, and the Hessian.
	entries := float64((2*rows+n)*float64(s.Length)) + float64(rows*(float64(8*n)+2*float64(kernel.Pad(s.Users)))) +
		float64(float64(2*s.Targets+2)*n*n) + float64(2*links*links)
	if gib := 16 * entries / (1 << 30); gib > limitGiB {
		return fmt.Errorf("%d users and %d targets on %d transmit RF chains need about %.1f GiB: the limit is %d GiB", s.Users, s.Targets, s.Length, gib, limitGiB)
	}
	return nil
}

// Solve returns the best bound, to about 1e-6 relatively. The rows must be scaled so that some
// beamformer of power 1 reaches every γ.
func Solve(ctx context.Context, users, targets []Link) (Bound, error) {
	bound := Bound{Multipliers: make([]float64, len(users)+len(targets))}
	d := newDual(users, targets)
	if len(d.links) == 0 {
		return bound, nil
	}
	length := d.size
	if err := d.reduce(ctx); err != nil {
		return Bound{}, err
	}
	// Rounding can leave more dimensions than the caller expected.
	if err := (Size{len(users), len(targets), len(d.rows), length, d.size}).Check(); err != nil {
		return Bound{}, err
	}
	b := newBarrier(d)
	y, upper, err := b.followPath(ctx)
	if err != nil {
		return Bound{}, err
	}
	if !b.makeFeasible(y) {
		return Bound{}, errors.New("no feasible dual point could be verified")
	}
	for i, l := range d.links {
		bound.Multipliers[l.index] = y[i]
	}
	bound.Power = d.value(y)
	bound.Gap = math.Max(upper-bound.Power, 0)
	return bound, nil
}

// dual is the problem as rows with weights: Z = I + Σ y·weight·rᴴr, over the rows of every link.
type dual struct {
	links  []link // those with a constraint: users, then targets
	users  int    // also the number of their rows, which come first
	rows   [][]complex128
	weight []float64
	// lost bounds ‖rᴴr − r̃ᴴr̃‖ for each row r that reduce has replaced by r̃.
	lost []float64
	size int // of a row
}

type link struct {
	index      int // among the caller's
	first, end int // its rows
	level      float64
}

// negligible is a γ that needs almost no power, and whose products could underflow.
// The bound stays valid when a link is left out.
const negligible = 1e-100

func newDual(users, targets []Link) *dual {
	d := &dual{}
	for i, l := range append(users[:len(users):len(users)], targets...) {
		if l.Level < negligible {
			continue
		}
		first := len(d.rows)
		for _, row := range l.Rows {
			d.rows, d.weight, d.size = append(d.rows, row), append(d.weight, l.Level), len(row)
		}
		if i < len(users) {
			d.users++
		} else {
			d.weight[first] = -1
		}
		d.links = append(d.links, link{i, first, len(d.rows), l.Level})
	}
	d.lost = make([]float64, len(d.rows))
	return d
}

func (d *dual) value(y []float64) (sum float64) {
	for i, l := range d.links {
		sum += float64(y[i] * l.level)
	}
	return sum
}
