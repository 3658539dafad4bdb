package isac

import (
	"fmt"

	"example.com/polarisac/isac/internal/solve/assess"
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

// goal returns the objective with its weights, as the solvers and the certificate see it.
func (p *Problem) goal() assess.Goal {
	g := assess.Goal{FloorDB: p.objective.MinSINRdB, SideWeights: [2]float64{1 - p.scenario.Rho, p.scenario.Rho}, TermWeight: 1}
	switch {
	case p.scheme.SumRate:
		g.Kind = assess.SumRate
	case p.objective.Kind == KindDecibel:
		g.Kind = assess.Decibel
	case p.objective.Kind == KindFloor:
		g.Kind = assess.Floor
	}
	switch {
	case p.scenario.Targets == 0:
		g.SideWeights = [2]float64{1, 0}
	case p.scenario.Users == 0 || g.Kind == assess.Floor:
		g.SideWeights = [2]float64{0, 1}
	}
	return g
}
