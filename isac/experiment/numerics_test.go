package experiment

import (
	"cmp"
	"testing"
)

// future is a solver after a release that changed one default and added two settings.
type future struct {
	Rounds, Steps int
	Memory        int
	Careful       bool
}

func (f future) WithDefaults() future {
	f.Rounds, f.Steps, f.Memory = cmp.Or(f.Rounds, 300), cmp.Or(f.Steps, 50), cmp.Or(f.Memory, 8)
	return f
}

func TestOldKeysSurviveNewSettingsAndDefaults(t *testing.T) {
	old := future{Rounds: 200, Steps: 50}
	for given, want := range map[future]future{
		{}:                         old,
		{Memory: 8}:                old,
		{Steps: 7}:                 {Rounds: 200, Steps: 7},
		{Rounds: 300}:              {Rounds: 300, Steps: 50},
		{Memory: 9, Careful: true}: {200, 50, 9, true},
	} {
		if got := withDefaultsOf(1, given, old); got != want {
			t.Errorf("%+v was %+v in version 1, want %+v", given, got, want)
		}
	}
}
