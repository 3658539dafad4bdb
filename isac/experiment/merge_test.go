package experiment

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

func TestMergedShardsEqualOneRun(t *testing.T) {
	sweep := smallSweep(2)
	sweep.Rounds = true
	var shards []string
	for i := 1; i <= 7; i++ { // so many that some are empty
		shards = append(shards, t.TempDir())
		fill(t, Store{Dir: shards[i-1]}, Options{Shard: Shard{i, 7}}, sweep)
	}
	store := Store{Dir: filepath.Join(t.TempDir(), "merged")}
	if first, second := must(store.Merge(shards...)), must(store.Merge(shards...)); first != 8 || second != 0 {
		t.Errorf("merging twice added %d and %d trials", first, second)
	}
	wantCleanRun(t, store.Dir, sweep)
}

func TestMergeRefusals(t *testing.T) {
	stem := firstKey(smallSweep(2)).stem
	edit := func(suffix, from, to string) func(string) {
		return func(dir string) {
			fill(t, Store{Dir: dir}, Options{}, smallSweep(3))
			rewrite(t, filepath.Join(dir, stem+suffix), func(text string) string { return strings.Replace(text, from, to, 1) })
		}
	}
	other := func(change func(*Sweep)) func(string) {
		return func(dir string) {
			sweep := smallSweep(3)
			change(&sweep)
			fill(t, Store{Dir: dir}, Options{}, sweep)
		}
	}
	for want, prepare := range map[string]func(dir string){
		`"chi": 0.3`:         other(func(s *Sweep) { s.Scenario.Chi = 0.3 }),
		`"kind": "db"`:       other(func(s *Sweep) { s.Objective = isac.Decibel() }),
		`"steps": 5`:         other(func(s *Sweep) { s.Solver = isac.EPPRMGD{Rounds: 3, Steps: 5} }),
		"numerics version 9": edit(".json", `"numerics": `, `"numerics": 9`),
		"format version 21":  edit(".json", `"format": `, `"format": 2`),
		"was edited":         edit(".json", `"paths": 6`, `"paths": 7`),
		"disagrees":          edit(".csv", ",\n2,", "1,\n2,"),
		".csv:4: status":     edit(".csv", "\n3,", "\n3,X"),
		"holds no sweep":     func(string) {},
		"has no manifest": func(dir string) {
			fill(t, Store{Dir: dir}, Options{}, smallSweep(3))
			_ = os.Remove(filepath.Join(dir, stem+".json"))
		},
	} {
		store, source := Store{Dir: t.TempDir()}, t.TempDir()
		fill(t, store, Options{}, smallSweep(2))
		before := contents(store.Dir)
		prepare(source)
		_, err := store.Merge(source)
		if wantError(t, err, want); !maps.Equal(before, contents(store.Dir)) {
			t.Errorf("%s: the refused merge changed the folder", want)
		}
	}
}

func TestSweepsWhoseNamesAreNotASCIIMerge(t *testing.T) {
	var sources []string
	for i, name := range []string{"功率", "天线"} {
		sweep := smallSweep(1)
		sweep.Name, sweep.Scenario.Clutter = name, i
		sources = append(sources, t.TempDir())
		fill(t, Store{Dir: sources[i]}, Options{}, sweep)
	}
	if added := must(Store{Dir: t.TempDir()}.Merge(sources...)); added != 8 {
		t.Errorf("added %d trials, want 8", added)
	}
}
