package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

func (f *solveFlags) registerSolver(flags *pflag.FlagSet) {
	paper, alm := isac.EPPRMGD{}.WithDefaults(), isac.ALM{}.WithDefaults()
	flags.StringVar(&f.solver, "solver", "", "ep-prmgd, the paper's method; ep-lbfgs, its repair; or alm, which goes on to a KKT point")
	flags.IntVar(&f.rounds, "rounds", 0, fmt.Sprintf("outer rounds at most (default: %d for ep-prmgd, %d for alm)", paper.Rounds, alm.Rounds))
	flags.IntVar(&f.steps, "steps", 0, fmt.Sprintf("inner steps a round at most (default: %d for ep-prmgd, %d for alm)", paper.Steps, alm.Steps))
	flags.Float64Var(&f.tolerance, "tolerance", 0, fmt.Sprintf("ε⁰ for ep-prmgd (default %g); the KKT residual for alm (default %g)", paper.Tolerance, alm.Tolerance))
	flags.IntVar(&f.starts, "starts", alm.Starts, "alm: seeded starts, of which the best is kept")
}

func (f *solveFlags) registerPaper(flags *pflag.FlagSet) {
	s := &f.paper
	*s = s.WithDefaults()
	for _, flag := range []struct {
		name, usage string
		value       *float64
	}{
		{"penalty", "λ⁰", &s.Penalty},
		{"penalty-decay", "δ_λ, by which λ is divided", &s.PenaltyDecay},
		{"smoothing", "μ⁰", &s.Smoothing},
		{"smoothing-decay", "δ_μ", &s.SmoothingDecay},
		{"min-smoothing", "μ_min", &s.MinSmoothing},
		{"tolerance-decay", "δ_ε", &s.ToleranceDecay},
		{"min-tolerance", "ε_min", &s.MinTolerance},
		{"violation", "ς⁰, the violation allowed", &s.Violation},
		{"violation-decay", "δ_ς", &s.ViolationDecay},
		{"min-violation", "ς_min", &s.MinViolation},
		{"move-tolerance", "o_tol, on the change of the iterate", &s.MoveTolerance},
		{"armijo-c", "c of (38)", &s.Armijo.C},
		{"armijo-beta", "β, the contraction of the step", &s.Armijo.Beta},
		{"first-step", "τ_init at the start of each round", &s.FirstStep},
		{"solver-power", "the number that P stands for inside the solver", &s.Power},
	} {
		flags.Float64Var(flag.value, flag.name, *flag.value, "ep-prmgd: "+flag.usage)
	}
	flags.BoolVar(&s.Unguarded, "unguarded", false, "ep-prmgd: take λ⁰ as given, even where φ is then unbounded below")
	flags.BoolVar(&s.RandomStart, "random-start", false, "ep-prmgd: start from Gaussian beams and filters")
	flags.Float64Var(&s.FilterLength, "filter-length", 1, "ep-prmgd: the norm of each filter at the start")
	flags.BoolVar(&s.LevelsAtMinima, "levels-at-minima", false, "ep-prmgd: start a and b at min SINR and min SCNR, not at 0")
	flags.BoolVar(&s.ExactLevels, "exact-levels", false, "ep-prmgd: set a and b to their minimizers of φ, as ep-lbfgs does")
	flags.BoolVar(&s.LBFGS, "lbfgs", false, "ep-prmgd: take L-BFGS directions, as ep-lbfgs does")
	flags.BoolVar(&s.UnitBlocks, "unit-blocks", false, "ep-prmgd: count each block of variables as of unit size, as ep-lbfgs does")
}

func (f *solveFlags) chosenSolver(byDefault isac.Solver) (isac.Solver, error) {
	solver, err := isac.SolverByName(cmp.Or(f.solver, byDefault.Name()))
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Concat(f.solverFlags, f.paperFlags) {
		// The library would take a zero for its default.
		if value := f.flags.Lookup(name).Value.String(); f.given(name) && (value == "0" || value == "-0") {
			return nil, fmt.Errorf("--%s is 0: it must be positive", name)
		}
	}
	if alm, ok := solver.(isac.ALM); ok {
		if name := f.firstGiven(f.paperFlags...); name != "" {
			return nil, fmt.Errorf("--%s is a setting of ep-prmgd, not of alm", name)
		}
		alm.Starts, alm.Rounds, alm.Steps, alm.Tolerance = f.starts, f.rounds, f.steps, f.tolerance
		return alm, alm.Validate()
	}
	if f.given("starts") && f.starts != 1 {
		return nil, fmt.Errorf("--starts %d needs --solver alm: %s has one start", f.starts, solver.Name())
	}
	paper := f.paper
	if !f.given("filter-length") {
		paper.FilterLength = 0
	}
	if named, _ := solver.(isac.EPPRMGD); named.Decibels {
		if name := f.firstGiven("exact-levels", "lbfgs", "unit-blocks"); name != "" {
			return nil, fmt.Errorf("--%s is part of ep-lbfgs: to choose the changes one by one, use --solver ep-prmgd --objective db", name)
		}
		paper.Decibels, paper.ExactLevels, paper.LBFGS, paper.UnitBlocks = true, true, true, true
	}
	paper.Rounds, paper.Steps, paper.Tolerance = f.rounds, f.steps, f.tolerance
	return paper, paper.Validate()
}
