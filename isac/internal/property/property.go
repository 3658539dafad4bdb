// Package property runs property tests on the same cases every time, so that a failure belongs to
// the change under test. The flag -rapid.seed=0 draws new cases.
package property

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

// Check fails the test if the property fails on any case drawn.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, property) //nolint:forbidigo // the one call that the others go through
}
