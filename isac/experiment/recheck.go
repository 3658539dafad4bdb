package experiment

import (
	"context"
	"fmt"
	"slices"
)

// Recheck is a stored trial beside the same trial solved again.
type Recheck struct{ Stored, Fresh Trial }

// Identical reports whether every stored value came out again, bit for bit.
// Expect that of a series of the present [isac.NumericsVersion], and of no other.
func (r Recheck) Identical() bool {
	differs := func(format func(Trial) string) bool { return format(r.Stored) != format(r.Fresh) }
	return !slices.ContainsFunc([]func(Trial) string{formatTrial, formatRounds, formatLinks, formatMetrics}, differs)
}

// Recheck solves the series' trial with this seed again, past the store.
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
	return Recheck{s.Trials[i], fresh}, nil
}
