package isac

import (
	"testing"

	"example.com/polarisac/isac/internal/numeric/kernel"
)

// ForEachKernel calls run with each kernel of this processor in use.
func ForEachKernel(t testing.TB, run func(name string)) {
	use := func(name string) {
		if err := kernel.Use(name); err != nil {
			t.Fatal(err)
		}
	}
	was, _ := kernel.Active()
	defer use(was)
	for _, name := range kernel.Available() {
		use(name)
		run(name)
	}
}
