package experiment

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Recheck is a stored trial beside the same trial solved again.
type Recheck struct{ Stored, Fresh Trial }

// Identical reports whether every stored value came out again, bit for bit.
// Expect that only for a series of the present [isac.NumericsVersion] that is not outdated.
func (r Recheck) Identical() bool {
	return r.Stored.Failure == r.Fresh.Failure && r.difference() == ""
}

// difference names the first value that differs, or is empty. It ignores why a trial failed, because
// that text can hold line numbers, which move whenever a cell is edited.
func (r Recheck) difference() string {
	stored, fresh := r.Stored, r.Fresh
	if stored.Status != fresh.Status {
		return fmt.Sprintf("the status %s where %s is stored", fresh.Status, stored.Status)
	}
	for _, m := range append([]Metric{SINR, SCNR, TransmitPower}, slices.Sorted(maps.Keys(stored.OwnMetrics))...) {
		if was, is := stored.Value(m), fresh.Value(m); math.Float64bits(was) != math.Float64bits(is) && !(math.IsNaN(was) && math.IsNaN(is)) {
			return fmt.Sprintf("%s = %v where %v is stored", m, is, was)
		}
	}
	stored.Failure, fresh.Failure = "", ""
	for _, format := range []func(Trial) string{formatTrial, formatRounds, formatLinks, formatSubcarriers, formatMetrics} {
		if format(stored) != format(fresh) {
			return "other values than are stored"
		}
	}
	return ""
}

// Recheck solves the series' trial with this seed again. It neither reads nor writes the store.
func (s Series) Recheck(ctx context.Context, seed uint64) (Recheck, error) {
	i := slices.IndexFunc(s.Trials, func(t Trial) bool { return t.Seed == seed })
	if i < 0 {
		return Recheck{}, fmt.Errorf("the %d trials of %s at %g do not include seed %d", len(s.Trials), s.Method.Name, s.X, seed)
	}
	fresh, _, err := s.solve(ctx, seed)
	if err != nil {
		return Recheck{}, err
	}
	if s.Trials[i].Rounds == nil {
		fresh.Rounds = nil
	}
	if s.Trials[i].SINRdB == nil && s.Trials[i].SCNRdB == nil {
		fresh.SINRdB, fresh.SCNRdB = nil, nil
	}
	if s.Trials[i].OwnMetrics == nil {
		fresh.OwnMetrics = nil
	}
	if !s.Trials[i].hasPower {
		fresh.powerDBm, fresh.hasPower = 0, false
	}
	if s.Trials[i].SubcarrierMinSINRdB == nil {
		fresh.SubcarrierMinSINRdB, fresh.SubcarrierMinSCNRdB = nil, nil
	}
	return Recheck{s.Trials[i], fresh}, nil
}
