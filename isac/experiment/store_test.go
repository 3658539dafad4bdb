package experiment

import (
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/property"
	"example.com/polarisac/isac/internal/store/trialstore"
)

func TestRowsKeepEveryBit(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		number := rapid.OneOf(rapid.Float64(), rapid.Just(math.Inf(1)))
		want := Trial{
			Seed: 7, Status: isac.Stalled, MinSINRdB: number.Draw(t, "sinr"), MinSCNRdB: number.Draw(t, "scnr"),
			KKTResidual: number.Draw(t, "kkt"), Evaluations: rapid.IntMin(0).Draw(t, "evaluations"), StarvedUsers: 1, StarvedTargets: 2,
		}
		for range rapid.IntRange(0, 3).Draw(t, "rounds") {
			want.Rounds = append(want.Rounds, Round{number.Draw(t, "a"), number.Draw(t, "b"), number.Draw(t, "v")})
		}
		want.SINRdB = rapid.SliceOfN(number, 1, 3).Draw(t, "links")
		want.OwnMetrics = rapid.MapOfN(rapid.SampledFrom([]Metric{"a", "é_2"}), number, 1, 2).Draw(t, "own")
		got := must(parseTrial(trialstore.Row{Seed: 7, Text: formatTrial(want)}))
		for _, a := range []*attachment{roundsRows, linkRows, metricRows} {
			if err := a.read(&got, trialstore.Row{Text: a.entry(want).Text}); err != nil {
				t.Fatal(err)
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("read %+v, wrote %+v", got, want)
		}
		failed := failedTrial(7, errors.New(rapid.String().Draw(t, "failure")))
		if text := formatTrial(failed); strings.ContainsAny(text, "\r\n") || must(parseTrial(trialstore.Row{Text: text})).Failure != failed.Failure {
			t.Fatalf("row is %q", text)
		}
	})
}

func TestFileCutAtAnyByteIsMended(t *testing.T) {
	sweep := smallSweep(2)
	sweep.Schemes, sweep.Values = sweep.Schemes[:1], sweep.Values[:1]
	store := Store{Dir: t.TempDir()}
	fill(t, store, Options{}, sweep)
	path := trialRows.In(store.Dir, firstKey(sweep).stem).Path
	whole := string(must(os.ReadFile(path)))
	for cut := range len(whole) {
		rewrite(t, path, func(string) string { return whole[:cut] })
		kept := max(strings.Count(whole[:cut], "\n")-1, 0)
		if p := fill(t, store, Options{Workers: 1}, sweep); p.Stored != kept || string(must(os.ReadFile(path))) != whole {
			t.Fatalf("cut at %d: kept %d trials, want %d; file:\n%s", cut, p.Stored, kept, must(os.ReadFile(path)))
		}
	}
}

func TestOtherLineEndsAreReadAndKept(t *testing.T) {
	for _, end := range []string{"\r\n", "\r"} {
		store := Store{Dir: t.TempDir()}
		want := must(store.Run(t.Context(), smallSweep(2), Options{}))
		for name := range contents(store.Dir) {
			rewrite(t, store.Dir+"/"+name, func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", end) })
		}
		if p := fill(t, store, Options{}, smallSweep(3)); p.Stored != 8 || must(store.Load(smallSweep(0))).Trials() != 3 {
			t.Errorf("%q: the next run found %d trials, want 8", end, p.Stored)
		}
		if got := must(store.Load(smallSweep(2))); !reflect.DeepEqual(got, want) {
			t.Errorf("%q: read %+v, want %+v", end, got.Series[0].Trials, want.Series[0].Trials)
		}
	}
}

func TestWhatCannotBeParsedIsNeverOverwritten(t *testing.T) {
	for suffix, changes := range map[string][]func(string) string{
		".csv": {
			func(text string) string { return strings.ReplaceAll(text, "\n", "\u2028") },
			func(text string) string { return strings.Replace(strings.ReplaceAll(text, "\n", " "), " ", "\n", 1) },
			func(text string) string { return text + "my notes" },
		},
		".json": {func(string) string { return "my notes" }},
	} {
		for _, pattern := range []string{firstKey(smallSweep(2)).stem + suffix, "sweep.*" + suffix} {
			for i, change := range changes {
				store := Store{Dir: t.TempDir()}
				fill(t, store, Options{}, smallSweep(2))
				for _, path := range must(filepath.Glob(filepath.Join(store.Dir, pattern))) {
					rewrite(t, path, change)
					before := contents(store.Dir)
					_, err := store.Run(t.Context(), smallSweep(3), Options{})
					if wantError(t, err, path); !maps.Equal(before, contents(store.Dir)) {
						t.Errorf("%s, change %d: the folder changed", pattern, i)
					}
				}
			}
		}
	}
}

func TestDamageIsNamedAndLeftAlone(t *testing.T) {
	for _, c := range []struct{ suffix, added, want string }{
		{".csv", "3,stalled,1.5\n", ".csv:4: the row ends"},
		{".csv", "3,stalled,1.5,two,0,1,0,0,\n", `.csv:4: min_scnr_db is "two"`},
		{".csv", "3,stalled,,2,0,1,0,0,\n", ".csv:4: a stalled trial lacks"},
		{".csv", "<<<<<<< HEAD\n", ".csv:4: seed is"},
		{".csv", "2,stalled,1,2,0,1,0,0,\n", "trial 2 has two different outcomes"},
		{".json", " ", "was edited"},
	} {
		store := Store{Dir: t.TempDir()}
		fill(t, store, Options{}, smallSweep(2))
		rewrite(t, store.Dir+"/"+firstKey(smallSweep(2)).stem+c.suffix, func(text string) string { return text + c.added })
		before := contents(store.Dir)
		_, err := store.Run(t.Context(), smallSweep(3), Options{})
		if wantError(t, err, c.want); !maps.Equal(before, contents(store.Dir)) {
			t.Errorf("%s: the folder changed", c.want)
		}
	}
}

func TestLoadingNothing(t *testing.T) {
	if _, err := (Store{Dir: t.TempDir()}).Load(smallSweep(0)); !errors.Is(err, ErrNoTrials) {
		t.Errorf("error is %v", err)
	}
	store, part := Store{Dir: t.TempDir()}, smallSweep(1)
	part.Values = part.Values[:1]
	fill(t, store, Options{}, part)
	_, err := must(store.Load(smallSweep(0))).Balanced()
	wantError(t, err, "no trials of pr at 6")
}
