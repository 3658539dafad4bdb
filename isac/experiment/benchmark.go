package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// The solvers ep-prmgd and ep-lbfgs can stop far from the optimum. To detect that, a run solves a
// small sample of their problems with alm too, and stores both objective values beside the trials.
const (
	benchmarkSeeds = 3 // seeds 1 to 3, at the first and the last value of the sweep
	farBelowDB     = 3 // the mean gap from which a warning is given
)

// A benchmarkTrial holds the objective that a series' solver and alm reach on one problem, in dB.
// Both are NaN if either solver failed.
type benchmarkTrial struct {
	seed         uint64
	ownDB, almDB float64
}

var benchmarkRows = trialstore.Kind{
	Suffix: ".alm.csv", Header: "seed,objective_db,alm_objective_db",
	Check: func(r trialstore.Row) error {
		_, err := parseBenchmark(r)
		return err
	},
}

func parseBenchmark(r trialstore.Row) (benchmarkTrial, error) {
	f := fields{rest: r.Text}
	f.next("seed")
	b := benchmarkTrial{seed: r.Seed, ownDB: f.float("objective_db")}
	b.almDB = f.number("alm_objective_db", f.rest)
	return b, f.err
}

// benchmarked returns the series to compare with alm. For each form of the paper's solver and each
// objective, these are the first and the last series of one method: a joint max-min one, if there is one.
func benchmarked(all []Series) (sample []*Series) {
	type group struct {
		solver    string
		objective isac.ObjectiveKind
	}
	done := map[group]bool{}
	for _, jointMaxMinOnly := range []bool{true, false} {
		for first, s := range all {
			m := s.Method
			if _, papers := byValue(m.Solver).(isac.EPPRMGD); !papers || jointMaxMinOnly && (m.Scheme.SumRate || m.Scheme.Alternate) {
				continue
			}
			if g := (group{m.Solver.Name(), m.Objective.Kind}); !done[g] {
				last := first
				for last+1 < len(all) && all[last+1].Method.Name == m.Name {
					last++
				}
				done[g], sample = true, append(sample, slices.Compact([]*Series{&all[first], &all[last]})...)
			}
		}
	}
	return sample
}

// CompareWithALM solves and stores the sample for [Results.SolverNote], if the store lacks it.
// [Store.Run] and [Store.Fill] do this by themselves. Call it after [Store.Load], which solves
// nothing, if the trials may come from a release that stored no sample.
func (s Store) CompareWithALM(ctx context.Context, results *Results, options Options) error {
	if results.Numerics() != isac.NumericsVersion {
		return nil
	}
	r := &run{store: s, options: options}
	return r.compareWithALM(ctx, results, func(one *Series, seed uint64) bool {
		return slices.ContainsFunc(one.Trials, func(t Trial) bool { return t.Seed == seed })
	})
}

// compareWithALM completes the sample of a sweep's series, for the seeds that are wanted.
// Published series come with their sample, and nothing is solved for them. Nothing is solved for an
// outdated series either, because today's solver did not make its trials.
func (r *run) compareWithALM(ctx context.Context, sweep *Results, wanted func(*Series, uint64) bool) error {
	var jobs []func(context.Context) error
	for _, one := range benchmarked(sweep.Series) {
		store := r.storeOf(one.key)
		if err := store.readBenchmark(one, sweep.Sweep.Trials); err != nil {
			return err
		}
		if store.Dir == "" || one.outdated != "" || store.publishes(one.key) {
			continue
		}
		for seed := uint64(1); seed <= benchmarkSeeds; seed++ {
			if !wanted(one, seed) || slices.ContainsFunc(one.benchmark, func(b benchmarkTrial) bool { return b.seed == seed }) {
				continue
			}
			jobs = append(jobs, func(ctx context.Context) error {
				b := one.solveBenchmark(ctx, seed)
				if err := ctx.Err(); err != nil {
					return err
				}
				r.mu.Lock()
				defer r.mu.Unlock()
				one.benchmark = append(one.benchmark, b)
				slices.SortFunc(one.benchmark, func(a, b benchmarkTrial) int { return int(a.seed) - int(b.seed) })
				folder := &trialstore.Folder{Dir: store.Dir, Warn: r.options.Warn}
				entry := trialstore.Entry{Kind: benchmarkRows, Text: fmt.Sprint(seed, ",", formatLists([]float64{b.ownDB}, []float64{b.almDB}))}
				if folder.Add(ctx, one.key.place(), seed, entry) == nil { // a read-only folder still gets the warning
					return folder.Tidy(ctx, one.key.place(), []trialstore.Kind{benchmarkRows})
				}
				return nil
			})
		}
	}
	return r.inParallel(ctx, slices.Values(jobs))
}

// readBenchmark reads the series' stored comparisons with alm, up to the seed limit (0: all).
// If none is stored, as in a read-only folder, the series keeps those that it has.
func (s Store) readBenchmark(one *Series, limit int) error {
	for _, dir := range s.dirs() {
		rows, err := trialstore.Read(dir, one.key.place(), benchmarkRows)
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			one.benchmark = nil
		}
		for _, row := range rows {
			b, err := parseBenchmark(row)
			if err != nil {
				return benchmarkRows.In(dir, one.key.stem).ErrorAt(row.Line, err)
			}
			if limit == 0 || b.seed <= uint64(limit) {
				one.benchmark = append(one.benchmark, b)
			}
		}
		if len(rows) > 0 {
			break
		}
	}
	return nil
}

func (s Series) solveBenchmark(ctx context.Context, seed uint64) benchmarkTrial {
	own, ownErr := s.objectiveDB(ctx, s.Method.Solver, seed)
	alm, almErr := s.objectiveDB(ctx, isac.ALM{}, seed)
	if errors.Join(ownErr, almErr) != nil {
		return benchmarkTrial{seed, math.NaN(), math.NaN()}
	}
	return benchmarkTrial{seed, own, alm}
}

// objectiveDB solves one of the series' problems. It converts a sum rate to the weighted mean of
// 1 + SINR and 1 + SCNR in dB.
func (s Series) objectiveDB(ctx context.Context, solver isac.Solver, seed uint64) (dB float64, err error) {
	defer recoverAs(&err)
	problem, err := s.Problem(seed)
	if err != nil {
		return 0, err
	}
	result, err := solver.Solve(ctx, problem)
	switch scenario := problem.Scenario(); {
	case err != nil:
		return 0, err
	case s.Method.Scheme.SumRate && scenario.Users*scenario.Targets == 0:
		return result.Value * num.DBPerLog / float64(scenario.Users+scenario.Targets), nil
	case s.Method.Scheme.SumRate:
		return result.Value * num.DBPerLog / (float64((1-scenario.Rho)*float64(scenario.Users)) + float64(scenario.Rho*float64(scenario.Targets))), nil
	case result.Problem.Objective().Kind == isac.KindLinear && result.Value < 0: // with user-defined terms
		return math.NaN(), nil
	case result.Problem.Objective().Kind == isac.KindLinear:
		return isac.DB(result.Value), nil
	}
	return result.Value, nil
}

// SolverNote says, in sentences fit for a caption, that a sample of the trials lies far below what
// alm reaches on the same problems, and by how much. It is empty if the sample shows no such gap.
//
// The sample covers the solvers ep-prmgd and ep-lbfgs, on seeds 1 to 3 at the first and the last
// value of the sweep. "Far" is a mean gap in the objective of at least 3 dB at one of these values.
func (r *Results) SolverNote() string { return r.solverNote(r.pointLabel) }

func (r *Results) solverNote(point func(Series) string) string {
	var worst *Series
	var worstGaps []float64
	for _, s := range benchmarked(r.orEmpty().Series) {
		var gaps []float64
		for _, b := range s.benchmark {
			if gap := b.almDB - b.ownDB; num.Finite(gap) {
				gaps = append(gaps, gap)
			}
		}
		if len(gaps) > 0 && elementary.Mean(gaps) >= farBelowDB && (worst == nil || elementary.Mean(gaps) > elementary.Mean(worstGaps)) {
			worst, worstGaps = s, gaps
		}
	}
	if worst == nil {
		return ""
	}
	sample := "one trial"
	if len(worstGaps) > 1 {
		sample = fmt.Sprint("the mean of ", len(worstGaps), " trials")
	}
	return fmt.Sprintf("The solver %s ends %.1f dB below the objective that alm reaches (%s of %s). Use the solver alm for converged designs.",
		worst.Method.Solver.Name(), elementary.Mean(worstGaps), sample, point(*worst))
}
