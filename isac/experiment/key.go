package experiment

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/polarisac/isac"
)

// formatVersion is the version of a store's files.
const formatVersion = 1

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

func newKey(scenario isac.Scenario, m Method, solver solverID) (key, error) {
	scheme := m.Scheme
	scheme.Label = "" // a new legend is no reason to solve again
	text, err := encode(manifest{formatVersion, isac.NumericsVersion, scenario, scheme, m.Objective, solver})
	if err != nil {
		return key{}, err
	}
	stem := fmt.Sprintf("%s-%s-%s", fileWord(solver.Name), fileWord(scheme.Name), digest(text))
	return key{stem, text, solver.transient}, nil
}

func (k key) manifestPath(dir string) string { return filepath.Join(dir, k.stem+".json") }

func encode[T manifest | sweepSettings](settings T) ([]byte, error) {
	text, err := json.MarshalIndent(settings, "", "  ")
	return append(text, '\n'), err
}

// digest is 64 bits of SHA-256. A collision would be caught, since a manifest is
// compared in full before its trials are used.
func digest(text []byte) string {
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:8])
}

// fileWord makes a user's name safe in a file name on every system.
func fileWord(name string) string {
	const maxLength = 32
	word := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' || r == '-' {
			return r
		}
		return '_'
	}, strings.ToLower(name))
	return word[:min(len(word), maxLength)]
}
