package experiment

import (
	"encoding/json"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/trialstore"
)

// manifest is everything but the seed that decides the values of a series'
// trials. Its JSON text is stored beside them, and its hash names their files.
type manifest struct {
	Format    int            `json:"format"`
	Numerics  int            `json:"numerics"`
	Scenario  isac.Scenario  `json:"scenario"`
	Scheme    isac.Scheme    `json:"scheme"`
	Objective isac.Objective `json:"objective"`
	Solver    solverID       `json:"solver"`
}

// key is the place of a series in a store.
type key struct {
	stem     string // file name without suffix: solver-scheme-hash
	manifest []byte
	// transient marks a solver whose behaviour its settings and code do not
	// pin down. Its trials last for one run.
	transient bool
}

func newKey(scenario isac.Scenario, m Method, solver solverID, numerics int) (key, error) {
	scheme := m.Scheme
	scheme.Label = "" // a new legend is no reason to solve again
	text, err := encode(manifest{trialstore.Format, numerics, scenario, scheme, m.Objective, solver})
	if err != nil {
		return key{}, err
	}
	return key{trialstore.NewKey(solver.Name, scheme.Name, text).Stem, text, solver.transient}, nil
}

func (k key) place() trialstore.Key { return trialstore.Key{Stem: k.stem, Manifest: k.manifest} }

func encode[T manifest | sweepSettings](settings T) ([]byte, error) {
	text, err := json.MarshalIndent(settings, "", "  ")
	return append(text, '\n'), err
}
