package experiment

import (
	"cmp"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/description"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// sweepSettings is what all parts of one sweep must agree on. Parts may differ
// in schemes, values and trials.
type sweepSettings struct {
	Format     int            `json:"format"`
	Numerics   int            `json:"numerics"`
	Sweep      string         `json:"sweep"`
	Setting    string         `json:"setting"`
	Scenario   isac.Scenario  `json:"scenario"`
	Objective  isac.Objective `json:"objective"`
	Solver     solverID       `json:"solver"`
	Elliptical bool           `json:"elliptical,omitzero"`
	Bits       int            `json:"polarization_bits,omitzero"`
	additions
}

// record returns the file that lets [Store.Merge] compare the parts of a run,
// or nil for a sweep whose trials are not kept.
func (s Sweep) record(series []Series) (*trialstore.Record, error) {
	s = s.withDefaults()
	s.Scenario = description.Canonical(s.Scenario)
	solver, err := identify(s.Solver, isac.NumericsVersion)
	own, pinned := s.additions()
	var variantPinned bool
	own.Variant, variantPinned = identifyVariant(s.Variant)
	if err != nil || solver.transient || !pinned || !variantPinned {
		return nil, err
	}
	objective := cmp.Or(s.Objective, description.DefaultObjective(s.Solver))
	record := &trialstore.Record{Asked: trialstore.Asked{}}
	for _, one := range series {
		if !one.key.transient {
			record.Asked[one.key.stem] = s.Trials
		}
	}
	record.Settings, err = encode(sweepSettings{own.format(s.Scenario, objective), isac.NumericsVersion, s.Name, s.Setting, s.Scenario, objective, solver, s.Elliptical, s.PolarizationBits, own})
	return record, err
}

// asked returns how many trials the sweep's last run in this store asked for.
func (s Store) asked(sweep Sweep) (trialstore.Asked, error) {
	record, err := sweep.record(nil)
	if err != nil || record == nil {
		return nil, err
	}
	for _, dir := range s.dirs() {
		asked, err := trialstore.ReadAsked(dir, record.Settings)
		if err != nil {
			return nil, err
		}
		record.Asked.Include(asked)
	}
	return record.Asked, nil
}
