package cmat_test

import "flag"

// The property tests are seeded; -rapid.seed=0 draws new cases.
func init() { _ = flag.Set("rapid.seed", "1") }
