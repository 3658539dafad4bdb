package isac

import (
	"fmt"
	"math"
)

// ObjectiveKind names what an [Objective] maximizes.
type ObjectiveKind string

// The kinds of objective.
const (
	KindLinear  ObjectiveKind = "linear"
	KindDecibel ObjectiveKind = "db"
	KindFloor   ObjectiveKind = "floor"
)

// Objective is what a solver maximizes. The zero value leaves the choice to the solver: [Decibel]
// for [ALM] and [EPLBFGS], and the paper's [Linear] everywhere else. Without users or without targets, the
// other side has all the weight.
type Objective struct {
	Kind      ObjectiveKind `json:"kind"`
	MinSINRdB float64       `json:"min_sinr_db,omitempty"` // for KindFloor
}

// Linear is the paper's (1−ρ) min SINR + ρ min SCNR, of (15). Its optimum often gives up one side.
func Linear() Objective { return Objective{Kind: KindLinear} }

// Decibel is (1−ρ) min SINR + ρ min SCNR with both in dB.
func Decibel() Objective { return Objective{Kind: KindDecibel} }

// SINRFloor is min SCNR in dB, subject to every SINR reaching dB; ρ plays no part.
// A solve that cannot reach the floor returns an [UnreachableError].
func SINRFloor(dB float64) Objective { return Objective{Kind: KindFloor, MinSINRdB: dB} }

// ObjectiveByName returns [Linear] for "linear" and [Decibel] for "db".
func ObjectiveByName(name string) (Objective, error) {
	if kind := ObjectiveKind(name); kind == KindLinear || kind == KindDecibel {
		return Objective{Kind: kind}, nil
	}
	return Objective{}, fmt.Errorf("unknown objective %q: choose from linear, db", name)
}

// String returns "linear", "db", the floor in words, or "default".
func (o Objective) String() string {
	switch o.Kind {
	case "":
		return "default"
	case KindFloor:
		return fmt.Sprintf("min SCNR with SINR ≥ %g dB", o.MinSINRdB)
	}
	return string(o.Kind)
}

func (o Objective) validate(s Scheme, c *Channel) error {
	switch {
	case o.Kind == "" || o.Kind == KindLinear || o.Kind == KindDecibel:
		return nil
	case o.Kind != KindFloor:
		return fmt.Errorf("unknown objective %q: choose from linear, db, floor", o.Kind)
	case s.SumRate:
		return fmt.Errorf("scheme %q maximizes a sum rate and takes no SINR floor", s.Name)
	case c.Users() == 0 || c.Targets() == 0:
		return fmt.Errorf("an SINR floor needs users and targets: there are %d and %d", c.Users(), c.Targets())
	}
	return setting{name: "min_sinr_db", low: -200, high: 200}.check(o.MinSINRdB)
}

// The two sides of the problem, as indices.
const (
	userSide = iota
	targetSide
)

// perSide holds one number for each user, and one for each target.
type perSide [2][]float64

func (p perSide) zeros() perSide {
	return perSide{make([]float64, len(p[userSide])), make([]float64, len(p[targetSide]))}
}

const kindSumRate ObjectiveKind = "sum rate"

// A goal is an objective with its weights, as the solvers and the certificate see it.
type goal struct {
	Objective
	weights [2]float64
}

// floorMargin, in dB, is how far above a floor the solvers aim, so as to end on its right side.
const floorMargin = 1e-4

func (p *Problem) goal() goal {
	g := goal{p.objective, [2]float64{1 - p.scenario.Rho, p.scenario.Rho}}
	switch {
	case p.scheme.SumRate:
		g.Kind = kindSumRate
	case g.Kind == "":
		g.Kind = KindLinear
	}
	switch {
	case p.scenario.Targets == 0:
		g.weights = [2]float64{1, 0}
	case p.scenario.Users == 0 || g.Kind == KindFloor:
		g.weights = [2]float64{0, 1}
	}
	return g
}

// value returns the objective at the given ratios.
func (g goal) value(ratios perSide) (sum float64) {
	for side, weight := range g.weights {
		switch {
		case weight == 0:
		case g.Kind == kindSumRate:
			for _, r := range ratios[side] {
				sum += weight * math.Log1p(r)
			}
		case g.Kind == KindLinear:
			sum += weight * least(ratios[side])
		default:
			sum += weight * DB(least(ratios[side]))
		}
	}
	return sum
}

// negativeSumRate returns −value for a sum rate, and stores its derivative by each ratio.
func (g goal) negativeSumRate(slopes, ratios perSide) float64 {
	for side, weight := range g.weights {
		for i, r := range ratios[side] {
			slopes[side][i] = -weight / (1 + r)
		}
	}
	return -g.value(ratios)
}

// shortfall returns how many dB the worst user lacks to a floor.
func (g goal) shortfall(ratios perSide) float64 {
	if g.Kind != KindFloor {
		return 0
	}
	return max(0, g.MinSINRdB-DB(least(ratios[userSide])))
}

// score ranks designs: by value, with those that miss a floor below all others, nearest first.
func (g goal) score(ratios perSide) float64 {
	if lack := g.shortfall(ratios); lack > 0 {
		return DB(0) - 1 - lack
	}
	return g.value(ratios)
}
