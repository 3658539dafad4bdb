package experiment

import (
	"cmp"
	"fmt"
	"path/filepath"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/defaults"
)

// recordPrefix starts the name of a sweep's record. The dot keeps it apart from
// the name of any series.
const recordPrefix = "sweep."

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

// record is a file that holds the settings with which a sweep last ran in a
// folder. Trials do not depend on it; it lets [Store.Merge] tell the shards of
// one run from those of two different runs.
type record struct {
	name      string
	text      []byte
	transient bool
}

func newRecord(sweep Sweep) (record, error) {
	sweep = sweep.withDefaults()
	solver, err := identify(sweep.Solver)
	if err != nil {
		return record{}, err
	}
	objective := cmp.Or(sweep.Objective, defaults.Objective(sweep.Solver))
	text, err := encode(sweepSettings{
		formatVersion, isac.NumericsVersion, sweep.Name, sweep.Setting, sweep.Scenario, objective, solver,
	})
	name := fmt.Sprintf("%s%s.%s.json", recordPrefix, fileWord(sweep.Name), fileWord(solver.Name))
	return record{name, text, solver.transient}, err
}

func (r record) save(f *folder) error {
	path := filepath.Join(f.dir, r.name)
	if r.transient || holds(path, r.text) {
		return nil
	}
	return f.locked(func() error { return writeAtomically(path, r.text) })
}
