// Package description is the one description of a problem. Flags, TOML files, result files, sweeps
// and the keys of stored trials all pass through it.
//
// Each [Source] states some settings. [Description.Apply] applies the sources in their order of
// precedence, and [Description.Validate] checks the outcome once, after all of them.
package description

import (
	"cmp"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// Description holds everything that decides a problem, except its channel and its seed.
type Description struct {
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Objective isac.Objective // zero leaves the choice to the solver
	Variant   isac.Variant

	NMSE   isac.NMSE // of the channel estimate that the solver is given
	Robust bool      // the design allows for the NMSE

	// The fields of an experiment.Wideband.
	WidebandDesign    string
	DesignSubcarriers int
	NewFading         bool
}

// Default returns the paper's problem.
func Default() Description { return Description{Scenario: isac.DefaultScenario(), Scheme: isac.PR()} }

// New describes the problem that has these parts. A robust variant states the NMSE.
func New(s isac.Scenario, scheme isac.Scheme, objective isac.Objective, v isac.Variant) Description {
	return Description{Scenario: s, Scheme: scheme, Objective: objective, Variant: v, NMSE: v.Robust, Robust: v.Robust != isac.NMSE{}}
}

// Apply returns d with the settings of the sources. A later source overrides an earlier one.
// Within one source, a specific setting such as rx_antennas overrides a shorthand such as antennas.
// A stated snr_db is applied last, so that it refers to the final noise power.
func (d Description) Apply(sources ...Source) (Description, error) {
	var snr, scnr Source // the sources that have the last word on the power and on the minimum SCNR
	for _, source := range sources {
		if source.Has("min_scnr_db", "objective") {
			scnr = source
		}
		if source.Has("snr_db", "power_dbm") {
			snr = source
		}
		for _, setting := range catalog.All {
			if source.Has(setting.Name) && setting.Name != "snr_db" {
				if err := d.set(setting, source); err != nil {
					return d, source.Locate(err)
				}
			}
		}
	}
	if scnr.Has("min_scnr_db") && d.Objective.Kind != isac.KindPower {
		return d, scnr.Locate(catalog.Errorf("%s needs %s: the other objectives do not constrain the SCNR", catalog.Name("min_scnr_db"), powerObjective))
	}
	var err error
	if snr.Has("snr_db") {
		d.Scenario, err = d.Scenario.Set("snr_db", snr["snr_db"].Number)
	}
	return d, snr.Locate(err)
}

// set stores one setting of a source. Each entry of [catalog.Problem] has its case here.
func (d *Description) set(setting catalog.Setting, source Source) (err error) {
	value := source[setting.Name]
	v := value.Number
	if err := setting.Check(v); err != nil && setting.Kind != catalog.List {
		return err
	}
	switch setting.Name {
	case "objective":
		if d.Objective.Kind = isac.ObjectiveKind(setting.Format(v)); d.Objective.Kind != isac.KindPower {
			d.Objective = isac.Objective{Kind: d.Objective.Kind}
		}
	case "min_sinr_db":
		if d.Objective.MinSINRdB = v; d.Objective.Kind != isac.KindPower {
			d.Objective.Kind = isac.KindFloor
		}
	case "min_scnr_db":
		d.Objective.MinSCNRdB = v
	case "user_weights":
		d.Variant.UserWeights = value.List
	case "target_weights":
		d.Variant.TargetWeights = value.List
	case "antenna_power_dbm":
		d.Variant.AntennaPowerDBm = &v
	case "polarization": // This and the next setting describe the antennas, and replace each other.
		d.Scheme.Elliptical, d.Scheme.PolarizationBits = setting.Format(v) == "elliptical", 0
	case "polarization_bits":
		d.Scheme.Elliptical, d.Scheme.PolarizationBits = d.Scheme.Elliptical && v == 0 && source.Has("polarization"), int(v)
	case "nmse_db":
		d.NMSE = isac.NMSE{Users: num.FromDB(v), Echoes: num.FromDB(v)}
	case "user_nmse_db":
		d.NMSE.Users = num.FromDB(v)
	case "echo_nmse_db":
		d.NMSE.Echoes = num.FromDB(v)
	case "robust":
		d.Robust, d.Variant.Robust = v == 1, isac.NMSE{}
	case "wideband_design":
		d.WidebandDesign = setting.Format(v)
	case "design_subcarriers":
		d.DesignSubcarriers = int(v)
	case "new_fading":
		d.NewFading = v == 1
	default:
		d.Scenario, err = d.Scenario.Set(string(setting.Name), v)
	}
	return err
}

// FullVariant returns the variant, which holds the NMSE if the design is robust.
func (d Description) FullVariant() isac.Variant {
	if d.Robust {
		d.Variant.Robust = d.NMSE
	}
	return d.Variant
}

// Problem poses the described problem on a channel, which also sets the sizes.
func (d Description) Problem(c *isac.Channel, seed uint64) (*isac.Problem, error) {
	return isac.NewProblem(Canonical(d.Scenario), c, isac.WithScheme(d.Scheme), isac.WithObjective(d.Objective),
		isac.WithVariant(d.FullVariant()), isac.WithSeed(seed))
}

var scenarioFields = catalog.FieldsOf[isac.Scenario]()

// Canonical returns the scenario as it is written in keys and files. A default that is spelled out,
// such as one subcarrier, becomes zero. So do the bandwidth and the delay spread of one subcarrier.
func Canonical(s isac.Scenario) isac.Scenario {
	for _, setting := range catalog.Scenario {
		if setting.ZeroIsDefault && setting.Kind != catalog.Number {
			if v, err := scenarioFields.Get(&s, setting); err == nil && v == setting.Default {
				scenarioFields.Set(&s, setting, 0)
			}
		}
	}
	if s.Subcarriers == 0 {
		s.BandwidthMHz, s.DelaySpreadNs = 0, 0
	}
	return s
}

// Stated returns the settings that [Description.Apply] needs to turn the default scenario into s:
// the value of each field, except the fields that the default scenario leaves at zero and s does too.
func Stated(s isac.Scenario) Source {
	s = Canonical(s)
	source := Source{}
	for _, setting := range catalog.Scenario {
		if setting.Sets == nil {
			v, _ := scenarioFields.Get(&s, setting)
			if v != 0 || !setting.ZeroIsDefault || setting.Name == "delay_spread_ns" && s.BandwidthMHz > 0 {
				source[setting.Name] = Value{Number: v}
			}
		}
	}
	return source
}

// Replaces reports whether the setting a leaves nothing of the setting b, as antennas does of
// tx_antennas.
func Replaces(a, b string) bool {
	fields := func(name string) []catalog.Name {
		if setting, _ := catalog.Find(name); setting.Sets != nil {
			return setting.Sets
		}
		return []catalog.Name{catalog.Name(name)}
	}
	return !slices.ContainsFunc(fields(b), func(name catalog.Name) bool { return !slices.Contains(fields(a), name) })
}

// DefaultSolver returns the paper's method, or alm for a problem that only alm solves.
func (d Description) DefaultSolver() isac.Solver {
	if kind := d.Objective.Kind; d.Scenario.Subcarriers > 1 || kind == isac.KindPower || kind == isac.KindTerms {
		return isac.ALM{}
	}
	return isac.EPPRMGD{}
}

// DefaultObjective returns the objective that a built-in solver uses if none is given. For a
// user's own solver it returns the zero objective.
func DefaultObjective(solver isac.Solver) isac.Objective {
	switch s := solver.(type) {
	case *isac.EPPRMGD:
		return DefaultObjective(*cmp.Or(s, &isac.EPPRMGD{}))
	case isac.EPPRMGD:
		if s.Decibels {
			return isac.Decibel()
		}
		return isac.Linear()
	case isac.ALM, *isac.ALM:
		return isac.Decibel()
	}
	return isac.Objective{}
}
