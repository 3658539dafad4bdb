package isac

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// starvedOn returns the starved users or the starved targets.
func (r *Result) starvedOn(side int) []int { return [2][]int{r.StarvedUsers, r.StarvedTargets}[side] }

// mostStarvedPart is worstPart for the subcarrier that starves a side, and has its lowest minimum.
func (r *Result) mostStarvedPart(side int) (part *Result, place string) {
	return r.worstPart(func(part *Result) float64 {
		if len(part.starvedOn(side)) == 0 {
			return math.Inf(1)
		}
		return [2]float64{part.MinSINRdB(), part.MinSCNRdB()}[side]
	})
}

// starvationCause says why r starves users or targets, and what can help. The part is r itself, or its
// result on the subcarrier where they are starved most. A cause in the objective comes first, then one
// in the channel, and then one in the solver.
func (r *Result) starvationCause(part *Result, side int) string {
	if r.Scored {
		return ""
	}
	return cmp.Or(r.causeInObjective(side), part.causeInChannel(side), r.causeInSolver(side), r.remedies(side))
}

func (r *Result) causeInObjective(side int) string {
	s := r.Problem.scenario
	switch g := r.Problem.goal(); {
	case g.Kind == assess.SumRate:
		return "A sum rate allocates no power to the weakest users and targets. The max-min scheme pr serves them all."
	case g.Kind == assess.Floor && side == evaluate.UserSide:
		return "The SINR constraint asks for no more than this: raise the minimum SINR."
	case g.SideWeights[side] == 0:
		return "The objective gives them no weight: choose ρ between 0 and 1, or an SINR constraint."
	case g.Kind == assess.Linear && s.Users > 0 && s.Targets > 0 && g.SideWeights[1-side] > 0 &&
		(r.Status == Converged || len(r.starvedOn(side)) == [2]int{s.Users, s.Targets}[side]):
		return "The linear objective can give up one side for the other: use the db objective with the solver ep-lbfgs or alm, or an SINR constraint."
	}
	return ""
}

func (r *Result) causeInChannel(side int) string {
	p := r.Problem
	if r.Design == nil || r.Design.checkShape(p.space.newDesign()) != nil {
		return ""
	}
	channel := p.effectiveChannel(r.Design)
	if side == evaluate.TargetSide {
		return p.similarEchoes(channel, r.StarvedTargets)
	}
	// Σ SINR/(1+SINR) is less than the number of RF chains, at any power.
	if users, chains := p.scenario.Users, r.Design.W.Rows; users >= 2*chains {
		return fmt.Sprintf("With %d users on %d transmit RF chains, no design reaches a min SINR of %.1f dB: serve fewer users at once, or add antennas.",
			users, chains, DB(float64(chains)/float64(users-chains)))
	}
	return p.similarUsers(channel, r.StarvedUsers)
}

// inseparable reports whether a link with the given SNR, at full power and without interference, is
// limited by another link with which its channel has the given squared correlation. The part of the
// channel that zero forcing leaves must be too weak for 0 dB at half of the power, and the whole
// channel must be strong enough.
func inseparable(snr, correlation2 float64) bool {
	return correlation2 > 0.9 && snr > 2 && (1-correlation2)*snr < 2
}

func (p *Problem) similarUsers(channel effectiveChannel, starved []int) string {
	rows := make([][]complex128, p.scenario.Users)
	for k := range rows {
		rows[k] = channel.user(k)
	}
	gain := num.FromDB(p.scenario.PowerDBm - p.scenario.UserNoiseDBm)
	for _, k := range starved {
		energy := num.Energy(rows[k])
		for j, other := range rows {
			if c2 := num.Abs2(elementary.Inner(rows[k], other)) / energy / num.Energy(other); j != k && inseparable(gain*energy, c2) {
				return fmt.Sprintf("Users %d and %d have the same channel, or nearly so (correlation %.4f), and no beamformer can separate them: "+
					"serve them in different time slots or on different subcarriers.", min(k, j)+1, max(k, j)+1, math.Sqrt(c2))
			}
		}
	}
	return ""
}

// similarEchoes looks for an echo that is like a starved target's, and at least half as strong.
// It needs the factors of the echoes.
func (p *Problem) similarEchoes(channel effectiveChannel, starved []int) string {
	if p.channel.dense {
		return ""
	}
	gain := num.FromDB(p.scenario.PowerDBm - p.scenario.RadarNoiseDBm)
	for _, t := range starved {
		wanted := channel.echo(t)
		energy := real(echoProduct(wanted, wanted))
		for q := range p.channel.echoes {
			other := channel.echo(q)
			otherEnergy := real(echoProduct(other, other))
			if c2 := num.Abs2(echoProduct(wanted, other)) / energy / otherEnergy; q != t && 2*otherEnergy >= energy && inseparable(gain*energy, c2) {
				return fmt.Sprintf("At these polarizations, target %d and %s have the same echo channel, or nearly so (correlation %.4f), and no filter can separate them.",
					t+1, p.channel.objectName(q), math.Sqrt(c2))
			}
		}
	}
	return ""
}

func (r *Result) causeInSolver(side int) string {
	if r.Status == Converged {
		return ""
	}
	g := r.Problem.goal()
	if _, penalized := r.Solver.(EPPRMGD); penalized && g.Kind == assess.Linear && len(r.Rounds) > 0 && r.Rounds[0].Penalty < g.SideWeights[side] {
		return fmt.Sprintf("With λ⁰ = %.3g the penalty need not be exact, so φ can be lower without them: raise λ⁰ to %.3g, or use the db objective with the solver ep-lbfgs or alm.",
			r.Rounds[0].Penalty, g.SideWeights[side])
	}
	return "The solver has not converged."
}

// remedies lists the changes that can help a side that is starved at a KKT point.
func (r *Result) remedies(side int) string {
	p, v := r.Problem, r.Problem.variant
	var remedies []string
	offer := func(helps bool, remedy string) {
		if helps {
			remedies = append(remedies, remedy)
		}
	}
	switch g := p.goal(); {
	case g.Kind == assess.Floor:
		offer(true, "a lower minimum SINR")
	case g.SideWeights[1-side] > 0:
		offer(true, [2]string{"a smaller ρ", "a larger ρ"}[side])
	}
	weights := [2][]float64{v.UserWeights, v.TargetWeights}[side]
	offer(len(weights) > 0 && slices.Min(weights) < slices.Max(weights), "more equal weights")
	offer(v.Robust != NMSE{}, "a more accurate channel estimate")
	offer(v.hasFunctions(), "other user-defined terms or constraints")

	// Communication alone with fixed polarizations is quasi-convex, so every start ends at the same value.
	global := p.scenario.Targets == 0 && !p.space.free.Has(point.Tx) && !p.space.free.Has(point.Users) && !v.hasFunctions()
	offer(!global, "more starts of the solver alm")
	offer(true, "more antennas")
	cause := [2]string{"Interference limits them.", "Interference and clutter limit them."}[side]
	if global {
		cause = "This is the global optimum: interference between the users, or the weakest user, limits them."
	}
	return cause + " What can help: " + strings.Join(remedies, "; ") + "."
}
