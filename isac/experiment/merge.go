package experiment

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/trialstore"
)

var errNoFolder = errors.New("the store has no folder to write to")

// Merge copies the trials of other folders into the store's, and returns how
// many were new. It changes nothing, and says why, if a folder was made by a
// newer program, if two hold a sweep of one name, solver and numerics version
// with different settings, or if two disagree on a trial.
func (s Store) Merge(sources ...string) (added int, err error) {
	return s.MergeContext(context.Background(), sources, nil)
}

// MergeContext is [Store.Merge] that can be cancelled. Warn, if not nil, is told
// of trials that are still missing, and of trials of an older numerics version.
func (s Store) MergeContext(ctx context.Context, sources []string, warn func(string)) (added int, err error) {
	if s.Dir == "" {
		return 0, errNoFolder
	}
	merged, err := (&trialstore.Folder{Dir: s.Dir, Warn: warn}).Merge(ctx, sources, rowKinds)
	if err == nil && warn != nil {
		for _, text := range mergeWarnings(merged) {
			warn(text)
		}
	}
	return merged.Added, err
}

func mergeWarnings(merged trialstore.Merged) (warnings []string) {
	var missing shortfall
	var counts trialCounts
	absent := maps.Clone(merged.Asked)
	for _, s := range merged.Series {
		missing.note(s.Stem, s.Seeds, merged.Asked[s.Stem])
		delete(absent, s.Stem)
		counts[s.Numerics-1] += len(s.Seeds)
	}
	for _, stem := range slices.Sorted(maps.Keys(absent)) {
		missing.note(stem, nil, absent[stem])
	}
	if missing.series > 0 {
		warnings = append(warnings, missing.describe(len(merged.Series)+len(absent))+"; is a shard missing or unfinished?")
	}
	for i, n := range counts[:len(counts)-1] {
		if n > 0 {
			warnings = append(warnings, fmt.Sprintf("%d trials are of numerics version %d, and stay apart from those of this program's version %d",
				n, i+1, isac.NumericsVersion))
		}
	}
	return warnings
}
