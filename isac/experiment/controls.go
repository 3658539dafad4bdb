package experiment

import "example.com/polarisac/isac"

// Assumptions is the sweep of Figures 6 and 7 for the proposed scheme under the printed
// method, with 50 trials at each point. It has one method for each of eight choices of
// what the paper does not print: the Armijo constant c, the first step size, the norm of
// the initial receive filters, the initial auxiliary variables a and b, and the unit of power.
//
// The first method has our default assumptions. The seventh and eighth were found by a search for
// assumptions that keep serving the users, so they favour the printed method. A ninth method is
// ep-lbfgs, for comparison. The trials are published.
func Assumptions() Sweep {
	strict := isac.Armijo{C: 0.3}
	s := SNR()
	s.Name, s.Schemes, s.Trials = "snr-assumptions", nil, 50
	s.Methods = []Method{
		{Name: "default", Label: "Our default assumptions", Solver: isac.EPPRMGD{}},
		{Name: "armijo", Label: "Armijo constant c = 0.5", Solver: isac.EPPRMGD{Armijo: isac.Armijo{C: 0.5}}},
		{Name: "step", Label: "First step size 0.01", Solver: isac.EPPRMGD{FirstStep: 0.01}},
		{Name: "filters", Label: "Initial filters of norm 0.03", Solver: isac.EPPRMGD{FilterLength: 0.03}},
		{Name: "auxiliary", Label: "Initial a and b at the minima", Solver: isac.EPPRMGD{LevelsAtMinima: true}},
		{Name: "milliwatts", Label: "Power in mW (P = 1000)", Solver: isac.EPPRMGD{Power: 1000}},
		{Name: "searched-filters", Label: "c = 0.3, a and b at the minima, filter norm 0.03", Solver: isac.EPPRMGD{Armijo: strict, LevelsAtMinima: true, FilterLength: 0.03}},
		{Name: "searched-power", Label: "c = 0.3, a and b at the minima, P = 0.0001", Solver: isac.EPPRMGD{Armijo: strict, LevelsAtMinima: true, Power: 1e-4}},
		{Name: "ep-lbfgs", Label: "ep-lbfgs (dB objective)", Solver: isac.EPLBFGS()},
	}
	return s
}

// Objectives turns one of the paper's sweeps into a comparison of objectives for the proposed scheme,
// with 100 trials at each point. Its three methods are the printed method on the paper's objective
// (15), alm on the same objective, and alm on the objective in dB. The first two differ only in the
// solver, and the last two only in the objective.
//
// The trials of Objectives([Antennas]()) and Objectives([SNR]()) are published.
func Objectives(s Sweep) Sweep {
	s.Name, s.Schemes, s.Trials = s.Name+"-objectives", nil, 100
	s.Methods = []Method{
		{Name: "printed", Label: "ep-prmgd on (15)", Solver: isac.EPPRMGD{}, Objective: isac.Linear()},
		{Name: "linear", Label: "alm on (15)", Solver: isac.ALM{}, Objective: isac.Linear()},
		{Name: "db", Label: "alm on the dB objective", Solver: isac.ALM{}, Objective: isac.Decibel()},
	}
	return s
}
