package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/polarisac/isac"
)

// Evidence holds the stored trials of the paper's six experiments under one solver.
type Evidence struct {
	Solver string
	// Numerics is the numerics version of all of the trials.
	Numerics int
	// FewestTrials and MostTrials are the lengths of the shortest and longest series.
	FewestTrials, MostTrials int
	// Tally counts every solve once, although the sweeps share points.
	Tally Tally

	sweeps map[string]*Results
}

// Evidence loads the paper's experiments as run with this solver, up to the
// given number of trials at each point; 0 means all. It solves nothing. A claim whose
// trials are missing is inconclusive.
func (s Store) Evidence(solver isac.Solver, trials int) (*Evidence, error) {
	sweeps := judgedSweeps()
	for i := range sweeps {
		sweeps[i].Solver, sweeps[i].Trials = solver, trials
	}
	all, err := s.loadInOneVersion(sweeps)
	if err != nil {
		return nil, err
	}
	e := &Evidence{Solver: sweeps[0].withDefaults().Solver.Name(), sweeps: map[string]*Results{}}
	distinct := map[string][]Trial{}
	var lengths []int
	for _, results := range all {
		e.sweeps[results.Sweep.Name], e.Numerics = results, results.Numerics()
		for _, one := range results.Series {
			lengths = append(lengths, len(one.Trials))
			distinct[one.key.stem] = one.Trials
		}
	}
	if len(lengths) == 0 {
		return nil, fmt.Errorf("%w of the paper's experiments with solver %s in %s", ErrNoTrials, e.Solver, s.describe())
	}
	solves := Series{Trials: slices.Concat(slices.Collect(maps.Values(distinct))...)}
	e.FewestTrials, e.MostTrials, e.Tally = slices.Min(lengths), slices.Max(lengths), solves.Tally()
	return e, nil
}

// loadInOneVersion returns the sweeps that have trials in the numerics version of [Store.pinned].
// Usually all sweeps are of one version, and are then read only once.
func (s Store) loadInOneVersion(sweeps []Sweep) (all []*Results, err error) {
	for _, sweep := range sweeps {
		results, err := s.Load(sweep)
		if errors.Is(err, ErrNoTrials) {
			continue
		} else if err != nil {
			return nil, err
		}
		all = append(all, results)
	}
	if !slices.ContainsFunc(all, func(r *Results) bool { return r.Numerics() != all[0].Numerics() }) {
		return all, nil
	}
	if s, err = s.pinned(sweeps...); err != nil {
		return nil, err
	}
	return s.loadInOneVersion(sweeps)
}

// String says how many trials there are, and how they ended.
func (e *Evidence) String() string {
	trials := fmt.Sprint(e.MostTrials)
	if e.FewestTrials < e.MostTrials {
		trials = fmt.Sprintf("%d to %d", e.FewestTrials, e.MostTrials)
	}
	t := e.Tally
	return fmt.Sprintf("%s: %s trials per point, %d solves (%d converged, %d stalled, %d diverged, %d failed), numerics version %d",
		e.Solver, trials, t.Trials, t.Converged, t.Stalled, t.Diverged, t.Failed, e.Numerics)
}

// series returns a series without trials if none is stored.
func (e *Evidence) series(sweep Sweep, scheme string, x float64) Series {
	if results := e.sweeps[sweep.Name]; results != nil {
		if s, err := results.At(scheme, x); err == nil {
			return s
		}
	}
	return Series{}
}

// Claim is one statement of the paper's section on numerical results.
type Claim struct {
	Figure string // the paper's figure: "3a", "4"
	Text   string // what is compared
	Paper  string // the paper's value, with its unit
	Group  ClaimGroup
	// Reading names the scheme that we assume for WOP-FB, in a claim that is listed once for each
	// of our two assumptions. It is empty in all other claims.
	Reading string
	// Sized is true if the paper gives the size of a gap or a value in dB. It is false for a trend:
	// a claim that only says which way a curve goes, which scheme is ahead, or that a run converges.
	Sized bool

	cases func(*Evidence, Average) []claimCase
}

// kind returns "size" or "trend".
func (c Claim) kind() string {
	if c.Sized {
		return "size"
	}
	return "trend"
}

// claimCase is one comparison that a claim makes.
type claimCase struct {
	name     string
	estimate Estimate
	target   target
}

// Finding is the verdict on a claim under one solver and one average.
type Finding struct {
	Claim
	Solver  string
	Average Average
	Verdict Verdict
	// PaperDB is the size of a gap that the paper gives as one number, and otherwise NaN.
	PaperDB float64
	// PaperRange is the range that the paper claims, in the unit of Paper. Its ends are equal for one
	// number, and one end may be infinite. Accepted is that range widened by the tolerance of [VerdictRule].
	PaperRange, Accepted [2]float64
	// Ours is our value, in the unit of Paper, in the case that decided the verdict.
	Ours Estimate
	// Case names that case, if the claim has several.
	Case string
	// Cases is the number of cases, and Held is the number of those that are reproduced.
	Cases, Held int
}

// Judge applies [VerdictRule] to every claim of the paper.
func (e *Evidence) Judge(a Average) []Finding {
	var findings []Finding
	for _, claim := range paperClaims() {
		cases := claim.cases(e, a)
		worst := slices.MaxFunc(cases, func(p, q claimCase) int {
			return cmp.Or(p.verdict().severity()-q.verdict().severity(),
				cmp.Compare(p.target.miss(p.estimate.Value), q.target.miss(q.estimate.Value)))
		})
		f := Finding{
			Claim: claim, Solver: e.Solver, Average: cmp.Or(a, MeanDB),
			Verdict: worst.verdict(), Ours: worst.estimate, Case: worst.name, Cases: len(cases),
		}
		f.PaperRange = [2]float64{worst.target.low, worst.target.high}
		f.Accepted[0], f.Accepted[1] = worst.target.accepted()
		if f.PaperDB = math.NaN(); worst.target == about(worst.target.low) {
			f.PaperDB = worst.target.low
		}
		for _, c := range cases {
			if c.verdict() == Reproduced {
				f.Held++
			}
		}
		if claim.Group == PapersSolver && e.Solver != (isac.EPPRMGD{}).Name() {
			f.Verdict = NotCounted
		}
		findings = append(findings, f)
	}
	return findings
}

// Judge is [Evidence.Judge] for results of the paper's experiments, each under one solver. It leaves
// out the claims for which the results have no trials.
func Judge(a Average, results ...*Results) (findings []Finding) {
	for _, r := range results {
		if r.Trials() > 0 {
			e := Evidence{Solver: r.Sweep.withDefaults().Solver.Name(), sweeps: map[string]*Results{r.Sweep.Name: r}}
			findings = append(findings, slices.DeleteFunc(e.Judge(a), func(f Finding) bool { return f.Ours.N == 0 })...)
		}
	}
	return findings
}

func (c claimCase) verdict() Verdict { return c.target.judge(c.estimate) }

// Sensitive returns the findings of those claims whose verdict under one solver
// is not the same for all the averages among the findings.
func Sensitive(findings []Finding) []Finding {
	type question struct{ claim, solver string }
	first, varies := map[question]Verdict{}, map[question]bool{}
	for _, f := range findings {
		q := question{f.Text, f.Solver}
		first[q] = cmp.Or(first[q], f.Verdict)
		varies[q] = varies[q] || f.Verdict != first[q]
	}
	return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return !varies[question{f.Text, f.Solver}] })
}
