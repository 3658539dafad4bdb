package experiment

import (
	"bytes"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// The files in testdata/format1 must stay readable, and the same settings must
// keep leading to them: a change to a manifest's text would orphan every store.
func TestFormatVersion1(t *testing.T) {
	const dir = "testdata/format1"
	path := must(filepath.Glob(dir + "/ep-prmgd-pr-*.json"))[0]
	stored := key{stem: strings.TrimSuffix(filepath.Base(path), ".json"), manifest: bytes.ReplaceAll(must(os.ReadFile(path)), []byte("\r"), nil)}

	scheme := isac.PR()
	scheme.Label = ""
	text := must(encode(manifest{1, 1, smallScenario(), scheme, isac.Linear(), must(identify(isac.EPPRMGD{Rounds: 2}, 1)), additions{}}))
	if !bytes.Equal(text, stored.manifest) || stored.stem != trialstore.NewKey("ep-prmgd", "pr", text).Stem {
		t.Errorf("the manifest of %s would now be\n%s", stored.stem, text)
	}

	trials := must(readTrials(dir, stored, 0, []*attachment{roundsRows}))
	want := Trial{
		Seed: 1, Status: isac.Stalled, MinSINRdB: 10.25, MinSCNRdB: -3.0000000000000004, KKTResidual: 1.5e-05,
		Evaluations: 612, StarvedTargets: 1, Rounds: []Round{{9.5, -4, 0.125}, {10.25, -3.0000000000000004, 0}},
	}
	if len(trials) != 2 || !reflect.DeepEqual(trials[0], want) {
		t.Fatalf("read %+v", trials)
	}
	if failed := trials[1]; failed.Status != Failed || !math.IsNaN(failed.MinSINRdB) || failed.Failure != `error: no "luck", today` {
		t.Errorf("read %+v", failed)
	}
}

// The same holds for testdata/format2, which has what that format brought.
func TestFormatVersion2(t *testing.T) {
	const dir = "testdata/format2"
	own := additions{
		Channels: channelsID{Draws: "of the file", Content: "of draw 1", NMSE: NMSE{0.1, 0.01}},
		Metrics:  []metricID{{"outage", "of its code"}, {"papr_db", "of its code"}}, X: new(2.5),
	}
	k := must(newKey(manifest{0, 2, smallScenario(), isac.PR(), isac.Linear(), solverID{Name: "mine"}, own}, false))
	want := []Trial{{
		Seed: 1, Status: isac.Converged, MinSINRdB: 10.25, MinSCNRdB: math.Inf(1), KKTResidual: 1.5e-05, Evaluations: 612,
		SINRdB: []float64{10.25, 11}, OwnMetrics: map[Metric]float64{"outage": 0, "papr_db": 3.0000000000000004}, channel: "0123456789abcdef",
	}}
	if got := must(readTrials(dir, k, 0, []*attachment{channelRows, metricRows, linkRows})); !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v for the manifest\n%s", got, k.manifest)
	}
	var warnings string
	merged := Store{Dir: t.TempDir()}
	must(merged.MergeContext(t.Context(), []string{dir}, func(text string) { warnings += text }))
	if !maps.Equal(contents(merged.Dir), contents(dir)) || !strings.Contains(warnings, "only 1 of 3 trials") {
		t.Errorf("a merge gives %v, and warns: %s", slices.Sorted(maps.Keys(contents(merged.Dir))), warnings)
	}
}

// The same holds for testdata/format3.
func TestFormatVersion3(t *testing.T) {
	const dir = "testdata/format3"
	scenario := smallScenario()
	scenario.Model, scenario.ArrayRows, scenario.Subcarriers, scenario.BandwidthMHz, scenario.DelaySpreadNs = "cdl-c", 2, 4, 100, 30
	own := additions{Wideband: Wideband{MiddleHeld, 2, true}, Robust: true, Revision: "echo-factors"}
	k := must(newKey(manifest{0, 2, scenario, isac.PR(), isac.LeastPower(3, 5), solverID{Name: "mine"}, own}, false))
	want := Trial{
		Seed: 1, Status: isac.Converged, MinSINRdB: 3.5, MinSCNRdB: 5, KKTResidual: 1.5e-05, Evaluations: 612,
		SubcarrierMinSINRdB: []float64{3, 4}, SubcarrierMinSCNRdB: []float64{5, 5}, powerDBm: 21.25, hasPower: true, hash: "0123456789abcdef",
	}
	got := must(readTrials(dir, k, 0, []*attachment{hashRows, subcarrierRows, powerRows}))
	if len(got) != 2 || !reflect.DeepEqual(got[0], want) || !got[1].Infeasible() || k.settings.Format != 3 {
		t.Errorf("read %+v for the manifest\n%s", got, k.manifest)
	}
	series := Series{key: k}
	if err := (Store{Dir: dir}).readBenchmark(&series, 0); err != nil || !slices.Equal(series.benchmark, []benchmarkTrial{{1, 9.5, 14}}) {
		t.Errorf("read %+v, %v", series.benchmark, err)
	}
	merged := Store{Dir: t.TempDir()}
	if must(merged.Merge(dir)); !maps.Equal(contents(merged.Dir), contents(dir)) {
		t.Errorf("a merge gives %v", slices.Sorted(maps.Keys(contents(merged.Dir))))
	}
}
