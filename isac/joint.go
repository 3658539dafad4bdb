package isac

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// jointParts holds the single-channel problem of each subcarrier. A Problem points to it, and so stays comparable.
type jointParts struct{ parts []*Problem }

// Subcarriers returns the number S of channels that share the polarizations. It is 1 for the
// paper's problem.
//
// With S > 1 the problem is a joint problem. Each subcarrier has its own W, with the power P, and its
// own F. The objective is the mean of the subcarriers' objectives, and the constraints must hold on
// every subcarrier. [ALM] solves it.
func (p *Problem) Subcarriers() int { return len(p.subcarriers()) }

// Subcarrier returns the problem of subcarrier s alone, counted from 0, in which the polarizations
// serve that subcarrier only. It returns p itself if S = 1 and s = 0, and nil if s is out of range.
func (p *Problem) Subcarrier(s int) *Problem {
	if all := p.subcarriers(); s >= 0 && s < len(all) {
		return all[s]
	}
	return nil
}

func (p *Problem) subcarriers() []*Problem {
	if p == nil || p.joint == nil {
		return []*Problem{p}
	}
	return p.joint.parts
}

// LimitThreads returns a context under which a solve uses at most n threads. Without a limit, the
// solve of a joint problem uses all cores. Results have the same bits for any number of threads.
// A problem with user-defined terms or constraints always uses one thread.
func LimitThreads(ctx context.Context, n int) context.Context { return team.Limit(ctx, n) }

// newTeam returns the threads that work on the subcarriers. The caller must stop them.
func (p *Problem) newTeam(ctx context.Context) *team.Team {
	if p.variant.hasFunctions() { // they need not be safe for concurrent use
		return team.New(p.Subcarriers(), 1)
	}
	return team.New(p.Subcarriers(), team.Threads(ctx))
}

// requireOneChannel refuses an empty problem, and a joint problem where one design is given.
func (p *Problem) requireOneChannel() error {
	switch {
	case p == nil || p.space == nil:
		return errNoProblem
	case p.joint != nil:
		return fmt.Errorf("the problem has %d subcarriers, and each has its own W and F: "+
			"use Problem.Subcarrier(s) with the design of Result.Subcarriers[s]", len(p.joint.parts))
	}
	return nil
}

// sharesVariables reports whether any polarization is free, and so couples the subcarriers.
func (p *Problem) sharesVariables() bool { return p.space.free.Has(point.Polarizations) }

// layOutSubcarriers makes the problem of each subcarrier. The parts of the earlier problem, which
// differs in its options only, are reused where the options allow that.
func (p *Problem) layOutSubcarriers(earlier *Problem) error {
	if p.scheme.Alternate {
		return fmt.Errorf("scheme %q optimizes one block at a time, which is not implemented for %d subcarriers: use the scheme pr",
			p.scheme.Name, p.channel.Subcarriers())
	}
	p.joint = &jointParts{make([]*Problem, p.channel.Subcarriers())}
	for s := range p.joint.parts {
		part := *p
		part.joint, part.channel = nil, p.channel.Subcarrier(s)
		part.scenario = part.channel.describe(p.scenario)
		var before *Problem
		if earlier.joint != nil {
			before = earlier.joint.parts[s]
		}
		if err := part.layOut(before, fmt.Sprintf("subcarrier %d: ", s+1)); err != nil {
			return err
		}
		if p.joint.parts[s] = &part; s == 0 || part.space.memory.solve > p.space.memory.solve {
			p.space = part.space
			if err := p.space.memory.checkSubcarriers(len(p.joint.parts), p.sharesVariables()); err != nil {
				return err
			}
		}
	}
	return nil
}

// onSubcarrier adds the place to an error of subcarrier s, if p is a joint problem.
func (p *Problem) onSubcarrier(s int, err error) error {
	if err == nil || p.joint == nil {
		return err
	}
	return fmt.Errorf("subcarrier %d: %w", s+1, err)
}

// checkDesigns requires one design for each subcarrier, all with the polarizations of the first.
func (p *Problem) checkDesigns(designs []*Design) error {
	switch {
	case p == nil || p.space == nil:
		return errNoProblem
	case len(designs) != p.Subcarriers():
		return fmt.Errorf("there are %d designs for %d subcarriers", len(designs), p.Subcarriers())
	}
	like := p.space.newDesign()
	for s, d := range designs {
		if d == nil {
			return p.onSubcarrier(s, errors.New("the design is nil"))
		}
		if err := d.checkShape(like); err != nil {
			return p.onSubcarrier(s, err)
		}
		for group, all := range d.polarizations() {
			for i := range all {
				if distance(d.weights(group, i), designs[0].weights(group, i)) > 1e-9 {
					return p.onSubcarrier(s, fmt.Errorf("%s: it must equal that of subcarrier 1, because the subcarriers share their polarizations", d.row(group, i)))
				}
			}
		}
	}
	return nil
}

func distance(p, q [2]complex128) float64 {
	return math.Sqrt(num.Abs2(p[0]-q[0]) + num.Abs2(p[1]-q[1]))
}

// JointGradient is [Problem.Gradient] for a joint problem. It takes one design for each subcarrier,
// all with equal polarizations, and returns the Euclidean gradient of
//
//	(1/S) Σₛ ( Σₖ userWeights[s][k]·SINRₛₖ + Σₜ targetWeights[s][t]·SCNRₛₜ )
//
// Entry s holds the gradient with respect to the W and the F of subcarrier s. Every entry holds the
// same gradient with respect to the shared polarizations: the mean of the subcarriers' gradients.
func (p *Problem) JointGradient(designs []*Design, userWeights, targetWeights [][]float64) ([]*Design, error) {
	if err := p.checkDesigns(designs); err != nil {
		return nil, err
	}
	n := len(designs)
	if userWeights == nil {
		userWeights = make([][]float64, n)
	}
	if targetWeights == nil {
		targetWeights = make([][]float64, n)
	}
	if len(userWeights) != n || len(targetWeights) != n {
		return nil, fmt.Errorf("there are user weights for %d and target weights for %d subcarriers: the problem has %d", len(userWeights), len(targetWeights), n)
	}
	gradients, shared := make([]*Design, n), &Design{}
	for s, part := range p.subcarriers() {
		g, err := part.Gradient(designs[s], userWeights[s], targetWeights[s])
		if err != nil {
			return nil, p.onSubcarrier(s, err)
		}
		gradients[s] = g.Scaled(1 / float64(n))
		shared = shared.Plus(gradients[s].onlyPolarizations(point.Polarizations))
	}
	for s, g := range gradients {
		gradients[s] = shared.Plus(&Design{W: g.W, F: g.F})
	}
	return gradients, nil
}
