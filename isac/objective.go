package isac

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/solve/assess"
)

// ObjectiveKind names what an [Objective] maximizes.
type ObjectiveKind string

// The kinds of objective.
const (
	KindLinear  ObjectiveKind = "linear" // see [Linear]
	KindDecibel ObjectiveKind = "db"     // see [Decibel]
	KindFloor   ObjectiveKind = "floor"  // see [SINRFloor]
	KindPower   ObjectiveKind = "power"  // see [LeastPower]
	KindTerms   ObjectiveKind = "terms"  // see [TermsOnly]
)

// Objective is what a solver maximizes. The zero value leaves the choice to the solver: [ALM] and
// [EPLBFGS] choose [Decibel], and everything else uses the paper's [Linear]. If there are no users, the
// targets have all the weight, and the other way round.
type Objective struct {
	Kind      ObjectiveKind `json:"kind"`
	MinSINRdB float64       `json:"min_sinr_db,omitempty"` // for KindFloor and KindPower
	MinSCNRdB float64       `json:"min_scnr_db,omitempty"` // for KindPower
}

// Linear is the paper's objective (15): (1−ρ) min SINR + ρ min SCNR. Its optimum often gives almost
// no power to the users, or almost none to the targets.
func Linear() Objective { return Objective{Kind: KindLinear} }

// Decibel is (1−ρ) min SINR + ρ min SCNR with both minima in dB.
func Decibel() Objective { return Objective{Kind: KindDecibel} }

// SINRFloor maximizes min SCNR in dB, subject to a minimum SINR, in dB, for every user. It does not
// use ρ. A solve that finds no feasible design returns an [UnreachableError].
func SINRFloor(dB float64) Objective { return Objective{Kind: KindFloor, MinSINRdB: dB} }

// LeastPower minimizes the transmit power ‖W‖², subject to a minimum SINR for every user, a minimum
// SCNR for every target, and ‖W‖² ≤ P. It ignores ρ, and the minimum of a side that is absent.
//
// Solvers maximize, so [Result.Value] is minus the power in dBm; [Result.PowerDBm] returns the power.
// Only [ALM] solves it. A solve that finds no feasible design returns an [UnreachableError].
func LeastPower(minSINRdB, minSCNRdB float64) Objective {
	return Objective{Kind: KindPower, MinSINRdB: minSINRdB, MinSCNRdB: minSCNRdB}
}

// TermsOnly switches the built-in objective off: the objective is the sum of [Variant.Terms], such
// as an energy efficiency. Only [ALM] solves it.
func TermsOnly() Objective { return Objective{Kind: KindTerms} }

// ObjectiveByName returns [Linear] for "linear", [Decibel] for "db", and for "power" [LeastPower]
// with both minima at 0 dB.
func ObjectiveByName(name string) (Objective, error) {
	if kind := ObjectiveKind(name); kind == KindLinear || kind == KindDecibel || kind == KindPower {
		return Objective{Kind: kind}, nil
	}
	return Objective{}, fmt.Errorf("unknown objective %q: choose from linear, db, power", name)
}

// String returns "linear", "db", "default", or a description of the other objectives.
func (o Objective) String() string {
	switch o.Kind {
	case "":
		return "default"
	case KindFloor:
		return fmt.Sprintf("min SCNR with SINR ≥ %g dB", o.MinSINRdB)
	case KindPower:
		return fmt.Sprintf("least power with SINR ≥ %g dB and SCNR ≥ %g dB", o.MinSINRdB, o.MinSCNRdB)
	case KindTerms:
		return "user-defined terms"
	}
	return string(o.Kind)
}

func (o Objective) validate(s Scheme, c *Channel, v *Variant) error {
	switch o.Kind {
	case "", KindLinear, KindDecibel:
		return nil
	case KindFloor:
		switch {
		case s.SumRate:
			return fmt.Errorf("scheme %q maximizes a sum rate and takes no SINR constraint", s.Name)
		case c.Users() == 0 || c.Targets() == 0:
			return fmt.Errorf("maximizing min SCNR under an SINR constraint needs users and targets: there are %d and %d", c.Users(), c.Targets())
		}
		return catalog.Check("min_sinr_db", o.MinSINRdB)
	case KindPower, KindTerms:
		switch {
		case s.SumRate:
			return fmt.Errorf("scheme %q maximizes a sum rate, and cannot have the objective %q: use the scheme pr", s.Name, o.Kind)
		case s.Alternate:
			return fmt.Errorf("scheme %q is block ascent on a max-min objective, and cannot have the objective %q: use the scheme pr", s.Name, o.Kind)
		case o.Kind == KindTerms && len(v.Terms) == 0:
			return errors.New("the objective TermsOnly needs at least one function in Variant.Terms")
		}
		return cmp.Or(catalog.Check("min_sinr_db", o.MinSINRdB), catalog.Check("min_scnr_db", o.MinSCNRdB))
	}
	return fmt.Errorf("unknown objective %q: choose from linear, db, floor, power, terms", o.Kind)
}

// goal returns the objective with its weights, as the solvers and the certificate see it.
func (p *Problem) goal() assess.Goal {
	g := assess.Goal{FloorDB: p.objective.MinSINRdB, SCNRFloorDB: p.objective.MinSCNRdB, TermWeight: 1}
	switch {
	case p.scheme.SumRate:
		g.Kind = assess.SumRate
	case p.objective.Kind == KindDecibel:
		g.Kind = assess.Decibel
	case p.objective.Kind == KindFloor:
		g.Kind = assess.Floor
	case p.objective.Kind == KindPower:
		g.Kind, g.UnitPowerDBm = assess.Power, DB(p.space.power)+30
		return g
	case p.objective.Kind == KindTerms:
		g.Kind = assess.TermsOnly
		return g
	}
	switch g.SideWeights = [2]float64{1 - p.scenario.Rho, p.scenario.Rho}; {
	case p.scenario.Targets == 0:
		g.SideWeights = [2]float64{1, 0}
	case p.scenario.Users == 0 || g.Kind == assess.Floor:
		g.SideWeights = [2]float64{0, 1}
	}
	return g
}
