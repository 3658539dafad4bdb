package main

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// chooseVariant lays the flags over the job's variant and scheme, and holds them against its channel.
func (f *solveFlags) chooseVariant(job *solveJob) error {
	var fallback *isac.Design
	if job.stored != nil {
		fallback = job.stored.Design
	}
	held, err := f.hold.design(fallback)
	if err != nil {
		return err
	}
	plain, plainErr := isac.NewProblem(job.scenario, job.channel, isac.WithScheme(job.scheme), isac.WithObjective(job.objective), isac.WithSeed(f.seed))
	job.scheme, job.variant = f.variant.antennas(job.scheme), f.variant.variant(job.variant)
	if held != nil {
		job.variant.Hold = held
	}
	culprits := slices.DeleteFunc(slices.Clone(f.variantFlags), func(name string) bool { return !f.given(name) })
	if plainErr != nil || len(culprits) == 0 {
		return nil // what is wrong without these flags is no mistake in using them, and solve reports it
	}
	v := job.variant
	v.Terms, v.Constraints = nil, nil // a file has only their names
	if _, err := plain.With(isac.WithScheme(job.scheme), isac.WithVariant(v)); err != nil {
		inFlags := strings.NewReplacer("hold: ", "", "antenna_power_dbm", "the limit", "make it elliptical", "add --polarization elliptical")
		return usagef("with --%s: %s", strings.Join(culprits, ", --"), inFlags.Replace(err.Error()))
	}
	return nil
}

// variantReport is how the problem differs from the paper's, in the output of --json.
type variantReport struct {
	UserWeights      []float64    `json:"user_weights"`
	TargetWeights    []float64    `json:"target_weights"`
	AntennaPowerDBm  *float64     `json:"antenna_power_dbm"`
	Held             []string     `json:"held"`
	OwnTerms         []string     `json:"own_terms"`
	OwnConstraints   []string     `json:"own_constraints"`
	Polarization     string       `json:"polarization"`
	PolarizationBits int          `json:"polarization_bits"`
	TotalPowerW      jsonNumber   `json:"total_power_w"`
	AntennaPowersW   []jsonNumber `json:"antenna_powers_w"`
}

func reportVariant(r *isac.Result) variantReport {
	v, scheme := r.Problem.Variant(), r.Problem.Scheme()
	name := func(f isac.Function) string { return f.Name }
	report := variantReport{
		UserWeights: append([]float64{}, v.UserWeights...), TargetWeights: append([]float64{}, v.TargetWeights...),
		AntennaPowerDBm: v.AntennaPowerDBm, Held: blocksOf(v.Hold), OwnTerms: converted(v.Terms, name), OwnConstraints: converted(v.Constraints, name),
		Polarization: linearPolarization, PolarizationBits: scheme.PolarizationBits,
		TotalPowerW: jsonNumber(r.Design.W.SquaredNorm()), AntennaPowersW: make([]jsonNumber, r.Problem.Scenario().TxAntennas),
	}
	if scheme.Elliptical {
		report.Polarization = ellipticalPolarization
	}
	antennas, _ := r.Problem.Elements()
	for chain, m := range antennas {
		report.AntennaPowersW[m] += jsonNumber(r.Design.W.Row(chain).SquaredNorm())
	}
	return report
}

// print adds a line to the text report for each thing that differs.
func (v variantReport) print(line reportLine) {
	if v.Polarization == ellipticalPolarization {
		line("Antennas", "elliptical")
	} else if v.PolarizationBits > 0 {
		line("Antennas", "switched, with %d-bit angles: multiples of %g°", v.PolarizationBits, 180/float64(int(1)<<v.PolarizationBits))
	}
	var weights []string
	for i, list := range [2]weightList{v.UserWeights, v.TargetWeights} {
		if len(list) > 0 {
			weights = append(weights, fmt.Sprint([2]string{"users ", "targets "}[i], list.String()))
		}
	}
	if weights != nil {
		line("Weights", "%s; the ratios below are unweighted", strings.Join(weights, "; "))
	}
	if v.AntennaPowerDBm != nil {
		dBm := func(watts jsonNumber) float64 { return isac.DB(float64(watts)) + 30 }
		line("Limit", "%g dBm an antenna; the strongest sends %.2f dBm, and all together %.2f dBm", *v.AntennaPowerDBm, dBm(slices.Max(v.AntennaPowersW)), dBm(v.TotalPowerW))
	}
	if len(v.Held) > 0 {
		line("Held", "%s", strings.Join(v.Held, ", "))
	}
}
