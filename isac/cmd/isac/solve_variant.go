package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/description"
)

// changesVariant reports whether the settings or --hold change the problem (15) or the antennas.
func (f *solveFlags) changesVariant(job *solveJob) bool {
	return f.given("hold") || job.stated().Has("user_weights", "target_weights", "antenna_power_dbm", "polarization", "polarization_bits", "robust")
}

// chooseVariant adds the held variables to the job. It returns a usage error if only the variant or
// the antennas make the problem invalid. Other faults are reported when the job is solved.
func (f *solveFlags) chooseVariant(job *solveJob) error {
	var fallback *isac.Design
	if job.stored != nil {
		fallback = job.stored.Design
	}
	held, err := f.hold.design(fallback)
	if err != nil || !f.changesVariant(job) {
		return err
	}
	job.Variant.Hold = cmp.Or(held, job.Variant.Hold)
	changed, plain := job.Description, description.New(job.Scenario, job.Scheme, job.Objective, isac.Variant{})
	changed.Variant.Terms, changed.Variant.Constraints = nil, nil // A file has only their names.
	plain.Scheme.Elliptical, plain.Scheme.PolarizationBits = false, 0
	if _, err := plain.Problem(job.channel, f.seed); err != nil {
		return nil //nolint:nilerr // The solve reports it.
	}
	_, err = changed.Problem(job.channel, f.seed)
	return asUsage(job.stated().Locate(err))
}

const linearPolarization, ellipticalPolarization = "linear", "elliptical"

// variantReport says how the problem differs from the paper's, in the output of --json. With several
// subcarriers, each power is the largest over the subcarriers.
type variantReport struct {
	UserWeights         []float64    `json:"user_weights"`
	TargetWeights       []float64    `json:"target_weights"`
	AntennaPowerDBm     *float64     `json:"antenna_power_dbm"`
	Held                []string     `json:"held"`
	OwnTerms            []string     `json:"own_terms"`
	OwnConstraints      []string     `json:"own_constraints"`
	OwnTermValues       []jsonNumber `json:"own_term_values,omitempty"`
	OwnConstraintValues []jsonNumber `json:"own_constraint_values,omitempty"`
	Polarization        string       `json:"polarization"`
	PolarizationBits    int          `json:"polarization_bits"`
	TotalPowerW         jsonNumber   `json:"total_power_w"`
	AntennaPowersW      []jsonNumber `json:"antenna_powers_w"`
}

func (job *solveJob) reportVariant(r *isac.Result) variantReport {
	v, scheme := r.Problem.Variant(), r.Problem.Scheme()
	name := func(f isac.Function) string { return f.Name }
	report := variantReport{
		UserWeights: append([]float64{}, v.UserWeights...), TargetWeights: append([]float64{}, v.TargetWeights...),
		AntennaPowerDBm: v.AntennaPowerDBm, Held: blocksOf(job.Variant.Hold), OwnTerms: converted(v.Terms, name), OwnConstraints: converted(v.Constraints, name),
		OwnTermValues: converted(r.Terms, asJSON), OwnConstraintValues: converted(r.Constraints, asJSON),
		Polarization: linearPolarization, PolarizationBits: scheme.PolarizationBits,
		AntennaPowersW: make([]jsonNumber, r.Problem.Scenario().TxAntennas),
	}
	if scheme.Elliptical {
		report.Polarization = ellipticalPolarization
	}
	antennas, _ := r.Problem.Elements()
	for _, design := range r.Designs() {
		report.TotalPowerW = max(report.TotalPowerW, jsonNumber(design.W.SquaredNorm()))
		powers := make([]jsonNumber, len(report.AntennaPowersW))
		for chain, m := range antennas {
			powers[m] += jsonNumber(design.W.Row(chain).SquaredNorm())
			report.AntennaPowersW[m] = max(report.AntennaPowersW[m], powers[m])
		}
	}
	return report
}

// print adds a line to the text report for each difference from the paper's problem.
func (v variantReport) print(line reportLine) {
	if v.Polarization == ellipticalPolarization {
		line("Antennas", "elliptical polarization")
	} else if v.PolarizationBits > 0 {
		line("Antennas", "%d-bit polarization angles: multiples of %g°", v.PolarizationBits, 180/float64(int(1)<<v.PolarizationBits))
	}
	var weights []string
	for i, list := range [2][]float64{v.UserWeights, v.TargetWeights} {
		if len(list) > 0 {
			weights = append(weights, [2]string{"users ", "targets "}[i]+strings.Join(converted(list, func(w float64) string { return fmt.Sprint(w) }), ","))
		}
	}
	if weights != nil {
		line("Weights", "%s; the SINRs and SCNRs below are not weighted", strings.Join(weights, "; "))
	}
	if v.AntennaPowerDBm != nil {
		dBm := func(watts jsonNumber) float64 { return isac.DB(float64(watts)) + 30 }
		line("Limit", "%g dBm per antenna; the strongest antenna sends %.2f dBm, and all together send %.2f dBm", *v.AntennaPowerDBm, dBm(slices.Max(v.AntennaPowersW)), dBm(v.TotalPowerW))
	}
	if len(v.Held) > 0 {
		line("Held", "%s", strings.Join(v.Held, ", "))
	}
	for i, value := range v.OwnTermValues {
		line("Term", "%d (%q) = %.6g", i+1, v.OwnTerms[i], value)
	}
	for i, value := range v.OwnConstraintValues {
		line("Constraint", "%d (%q) = %.6g; it must be at most 0", i+1, v.OwnConstraints[i], value)
	}
}
