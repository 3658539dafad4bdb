package experiment

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/trialstore"
)

// The files in testdata/format1 must stay readable, and the same settings must
// keep leading to them: a change to a manifest's text would orphan every store.
func TestFormatVersion1(t *testing.T) {
	const dir = "testdata/format1"
	path := must(filepath.Glob(dir + "/ep-prmgd-pr-*.json"))[0]
	stored := key{stem: strings.TrimSuffix(filepath.Base(path), ".json"), manifest: bytes.ReplaceAll(must(os.ReadFile(path)), []byte("\r"), nil)}

	scheme := isac.PR()
	scheme.Label = ""
	text := must(encode(manifest{1, 1, smallScenario(), scheme, isac.Linear(), must(identify(isac.EPPRMGD{Rounds: 2}, 1))}))
	if !bytes.Equal(text, stored.manifest) || stored.stem != trialstore.NewKey("ep-prmgd", "pr", text).Stem {
		t.Errorf("the manifest of %s would now be\n%s", stored.stem, text)
	}

	trials := must(readTrials(dir, stored, 0, true))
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
