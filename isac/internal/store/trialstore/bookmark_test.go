package trialstore

import (
	"errors"
	"os"
	"slices"
	"testing"
)

// In each case a rewrite adds trial 5, and leaves the last row that a handle read where it was.
func TestRewriteIsNoticedThoughTheLastRowReadStaysInPlace(t *testing.T) {
	for name, c := range map[string]struct {
		rows string
		want []uint64
	}{
		"rows out of order": {"1,1\n7,49\n6,36\n", []uint64{1, 5, 6, 7}},
		"a repeated row":    {"4,16\n4,16\n6,36\n", []uint64{4, 5, 6}},
		"blank lines":       {"1,1\n\n\n\n\n\n6,36\n", []uint64{1, 5, 6}},
		"CRLF":              {"1,1\r\n2,4\r\n3,9\r\n4,16\r\n6,36\r\n7,49\n", []uint64{1, 2, 3, 4, 5, 6, 7}},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			first, second := &Folder{Dir: dir}, &Folder{Dir: dir}
			err := errors.Join(
				os.WriteFile(numbers.In(dir, series.Stem).Path, []byte(numbers.Header+"\n"+c.rows), 0o666),
				add(t.Context(), first, 6), // reads every row
				add(t.Context(), second, 5),
				second.Tidy(t.Context(), series, []Kind{numbers}),
				add(t.Context(), first, 5),
			)
			if got, readErr := storedSeeds(dir); err != nil || readErr != nil || !slices.Equal(got, c.want) {
				t.Errorf("stored %v, want %v: %v, %v", got, c.want, err, readErr)
			}
		})
	}
}
