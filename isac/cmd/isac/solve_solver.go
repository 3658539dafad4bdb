package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

func (f *solveFlags) registerSolver(flags *pflag.FlagSet) {
	paper, alm := isac.EPPRMGD{}.WithDefaults(), isac.ALM{}.WithDefaults()
	flags.StringVar(&f.solver, "solver", "", "the solver's `NAME`: ep-prmgd, the paper's method; ep-lbfgs, our faster version of it; "+
		"or alm, the augmented Lagrangian method (default: ep-prmgd, or alm if only alm solves the problem)")
	flags.IntVar(&f.rounds, "rounds", 0, fmt.Sprintf("at most `N` outer iterations (default: %d for ep-prmgd, %d for alm)", paper.Rounds, alm.Rounds))
	flags.IntVar(&f.steps, "steps", 0, fmt.Sprintf("at most `N` inner iterations in each outer iteration (default: %d for ep-prmgd, %d for alm)", paper.Steps, alm.Steps))
	flags.Float64Var(&f.tolerance, "tolerance", 0, fmt.Sprintf("the first gradient tolerance ε⁰ of ep-prmgd (default %g), or the KKT residual at which alm stops (default %g)", paper.Tolerance, alm.Tolerance))
	flags.IntVar(&f.starts, "starts", alm.Starts, "alm: solve from `N` random initial points, and keep the best design")
}

func (f *solveFlags) registerPaper(flags *pflag.FlagSet) {
	s := &f.paper
	*s = s.WithDefaults()
	for _, flag := range []struct {
		name, usage string
		value       *float64
	}{
		{"penalty", "the initial penalty parameter λ⁰", &s.Penalty},
		{"penalty-decay", "δ_λ, by which the penalty parameter λ is divided", &s.PenaltyDecay},
		{"smoothing", "the initial smoothing parameter μ⁰", &s.Smoothing},
		{"smoothing-decay", "δ_μ, by which μ is multiplied", &s.SmoothingDecay},
		{"min-smoothing", "μ_min, the lower limit of μ", &s.MinSmoothing},
		{"tolerance-decay", "δ_ε, by which the gradient tolerance ε is multiplied", &s.ToleranceDecay},
		{"min-tolerance", "ε_min, the lower limit of ε", &s.MinTolerance},
		{"violation", "the initial tolerance ς⁰ for the constraint violation", &s.Violation},
		{"violation-decay", "δ_ς, by which ς is multiplied", &s.ViolationDecay},
		{"min-violation", "ς_min, the lower limit of ς", &s.MinViolation},
		{"move-tolerance", "the stopping tolerance o_tol for the change of the iterate", &s.MoveTolerance},
		{"armijo-c", "the constant c of the Armijo rule (38)", &s.Armijo.C},
		{"armijo-beta", "β, by which the line search multiplies a rejected step size", &s.Armijo.Beta},
		{"first-step", "the step size τ_init at the start of each outer iteration", &s.FirstStep},
		{"solver-power", "the value to which P is normalized inside the solver", &s.Power},
	} {
		flags.Float64Var(flag.value, flag.name, *flag.value, "ep-prmgd: "+flag.usage)
	}
	flags.BoolVar(&s.Unguarded, "unguarded", false, "ep-prmgd: use λ⁰ as given, even if φ is then unbounded below")
	flags.BoolVar(&s.RandomStart, "random-start", false, "ep-prmgd: start from a Gaussian beamformer and Gaussian receive filters")
	flags.Float64Var(&s.FilterLength, "filter-length", 1, "ep-prmgd: the initial norm of each receive filter")
	flags.BoolVar(&s.LevelsAtMinima, "levels-at-minima", false, "ep-prmgd: start the auxiliary variables a and b at min SINR and min SCNR, not at 0")
	flags.BoolVar(&s.ExactLevels, "exact-levels", false, "ep-prmgd: set a and b to the values that minimize φ, as ep-lbfgs does")
	flags.BoolVar(&s.LBFGS, "lbfgs", false, "ep-prmgd: use L-BFGS directions, as ep-lbfgs does")
	flags.BoolVar(&s.UnitBlocks, "unit-blocks", false, "ep-prmgd: scale each block of variables to unit size, as ep-lbfgs does")
}

// chosenSolver returns the solver that the flags name, or else byDefault, with the settings of the flags.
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
		return nil, fmt.Errorf("--starts %d needs --solver alm: %s uses one initial point", f.starts, solver.Name())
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
	err = paper.Validate()
	if about, ok := errors.AsType[*isac.SettingError](err); ok && about.Setting == "power" { // the only flag with another name
		return nil, fmt.Errorf("--solver-power is %v: it must be from 1e-30 to 1e30", paper.Power)
	}
	return paper, err
}
