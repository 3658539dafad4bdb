package progress

import (
	"bytes"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestAMeterWaitsThenLimitsTheRateThenClears(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var shown []int
		m := NewMeter(func(u Update) { shown = append(shown, u.Done) }, 3*time.Second, 2*time.Second)
		for second := 1; second <= 10; second++ {
			time.Sleep(time.Second)
			m.Show(func() Update { return Update{Done: second} })
			if second >= 7 {
				m.Stop()
			}
		}
		if want := []int{3, 5, 7, 0}; !slices.Equal(shown, want) {
			t.Errorf("it showed %v, want %v", shown, want)
		}
	})
}

func TestOnlyATerminalGetsABar(t *testing.T) {
	if Terminal(new(bytes.Buffer)) != nil {
		t.Error("a buffer counts as a terminal")
	}
	if got, want := (Update{"a third", 1, 3}).line(), "[##########                    ] a third"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
