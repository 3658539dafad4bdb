package experiment

import (
	"encoding/json"
	"reflect"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/description"
	"example.com/polarisac/isac/internal/store/fingerprint"
	"example.com/polarisac/isac/internal/store/trialstore"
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
	additions
}

// additions are the settings that formats 2 and 3 brought.
type additions struct {
	Channels channelsID `json:"channels,omitzero"`
	Metrics  []metricID `json:"metrics,omitzero"`
	Variant  *variantID `json:"variant,omitzero"`
	Vary     string     `json:"vary,omitzero"` // the code that made closures for this point
	X        *float64   `json:"x,omitzero"`    // if a user's function receives it

	Wideband Wideband `json:"wideband,omitzero"`
	Robust   bool     `json:"robust,omitzero"`
	Revision string   `json:"revision,omitzero"` // see [revision]
}

// format returns the oldest version that can hold the settings, so that a series keeps its name.
func (a additions) format(s isac.Scenario, o isac.Objective) int {
	paperModel := s.Model == "" && s.ArrayRows == 0 && s.Subcarriers == 0
	robust := a.Robust || a.Variant != nil && a.Variant.Settings.Robust != isac.NMSE{}
	switch {
	case !paperModel || !isMaxMin(o) || a.Wideband != Wideband{} || robust || a.Revision != "":
		return 3
	case !reflect.ValueOf(a).IsZero():
		return 2
	}
	return 1
}

type channelsID struct {
	Draws   string `json:"draws,omitzero"`   // the digest of a fixed set
	Content string `json:"content,omitzero"` // of what functions return; see [Store.locate]
	NMSE    NMSE   `json:"nmse,omitzero"`
}

type variantID struct {
	Settings  isac.Variant `json:"settings"`
	Hold      string       `json:"hold,omitzero"`
	Functions string       `json:"functions,omitzero"`
}

// identifyVariant returns nil for one that changes nothing.
func identifyVariant(v isac.Variant) (id *variantID, pinned bool) {
	if v.IsZero() {
		return nil, true
	}
	if id, pinned = (&variantID{Settings: v}), true; v.Hold != nil {
		id.Hold = fingerprint.Fields(reflect.ValueOf(v.Hold))
	}
	if len(v.Terms)+len(v.Constraints) > 0 {
		functions := fingerprint.Of(reflect.ValueOf([2][]isac.Function{v.Terms, v.Constraints}))
		id.Functions, pinned = functions.Fields+functions.Code, functions.Pinned
	}
	return id, pinned
}

type metricID struct {
	Name Metric `json:"name"`
	Code string `json:"code"`
}

// additions returns what all the sweep's series share. Pinned is false if it may not determine their results.
func (s Sweep) additions() (a additions, pinned bool) {
	a.Wideband, a.Robust = Wideband{}.withDefaultsOf(s.Wideband), s.Robust
	if a.Channels.NMSE, pinned = s.NMSE, true; s.Draws != nil {
		a.Channels.Draws = s.Draws.Digest()
	}
	for _, metric := range s.OwnMetrics {
		value := fingerprint.Of(reflect.ValueOf(metric.Value))
		a.Metrics, pinned = append(a.Metrics, metricID{metric.Name, value.Fields + value.Code}), pinned && value.Pinned
	}
	return a, pinned
}

// key is the place of a series in a store.
type key struct {
	stem     string // file name without suffix: solver-scheme-hash
	manifest []byte
	settings manifest
	// transient marks a series whose results the key may not determine, because of a
	// user's solver or function. Its trials are kept for one run only.
	transient bool
}

func newKey(m manifest, transient bool) (key, error) {
	m.Scenario = description.Canonical(m.Scenario)
	m.Format = m.format(m.Scenario, m.Objective)
	m.Scheme.Label = "" // a new legend is no reason to solve again
	text, err := encode(m)
	return key{trialstore.NewKey(m.Solver.Name, m.Scheme.Name, text).Stem, text, m, transient}, err
}

func (k key) place() trialstore.Key { return trialstore.Key{Stem: k.stem, Manifest: k.manifest} }

func encode[T manifest | sweepSettings](settings T) ([]byte, error) {
	text, err := json.MarshalIndent(settings, "", "  ")
	return append(text, '\n'), err
}
