package experiment

import (
	"cmp"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/defaults"
	"example.com/polarisac/isac/internal/trialstore"
)

// sweepSettings is what all parts of one sweep must agree on. Parts may differ
// in schemes, values and trials.
type sweepSettings struct {
	Format    int            `json:"format"`
	Numerics  int            `json:"numerics"`
	Sweep     string         `json:"sweep"`
	Setting   string         `json:"setting"`
	Scenario  isac.Scenario  `json:"scenario"`
	Objective isac.Objective `json:"objective"`
	Solver    solverID       `json:"solver"`
}

// record returns the file that lets [Store.Merge] compare the parts of a run,
// or nil for a sweep whose trials are not kept.
func (s Sweep) record() (*trialstore.Record, error) {
	s = s.withDefaults()
	solver, err := identify(s.Solver, isac.NumericsVersion)
	if err != nil || solver.transient {
		return nil, err
	}
	objective := cmp.Or(s.Objective, defaults.Objective(s.Solver))
	text, err := encode(sweepSettings{trialstore.Format, isac.NumericsVersion, s.Name, s.Setting, s.Scenario, objective, solver})
	return &trialstore.Record{Settings: text}, err
}
