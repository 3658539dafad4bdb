package team

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func TestEveryPartRunsOnceAndSumsKeepTheirOrder(t *testing.T) {
	values := []float64{1e16, 1, -1e16, 1, 3, 1e-3, 7} // any other order rounds differently
	for threads := 1; threads <= 4; threads++ {
		whole := New(len(values), threads)
		for loop := range 300 {
			parts := 1 + loop%len(values)
			calls, want := make([]int, parts), 0.0
			for _, v := range values[:parts] {
				want += v
			}
			got := whole.First(parts).Sum(func(part int) float64 {
				if calls[part]++; loop%100 == 6 {
					time.Sleep(time.Millisecond) // the other threads fall asleep, and must be woken
				}
				return values[part]
			})
			if got != want || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
				t.Fatalf("%d threads: the sum is %v, not %v; the calls are %v", threads, got, want, calls)
			}
		}
		whole.Stop()
	}
}

func TestTryReturnsTheErrorOfTheFirstPartThatFails(t *testing.T) {
	all := New(6, 3)
	defer all.Stop()
	err := all.Try(func(part int) error {
		if part < 2 {
			return nil
		}
		return fmt.Errorf("part %d", part)
	})
	if err == nil || err.Error() != "part 2" {
		t.Error(err)
	}
}

func TestAnInnerLimitCannotRaiseAnOuterOne(t *testing.T) {
	if n := Threads(Limit(Limit(t.Context(), -3), 8)); n != 1 {
		t.Errorf("%d threads", n)
	}
}
