package nb

import (
	"testing"
	"time"
)

func TestTimeLeftIgnoresStoredWork(t *testing.T) {
	bar := NewProgress("trials", 0)
	defer bar.Close()
	bar.Set(400, 500)
	if got := bar.describe(0); got != "trials: 400 of 500" {
		t.Error(got)
	}
	bar.Add(10)
	if got := bar.describe(20 * time.Second); got != "trials: 410 of 500, 3m0s left" {
		t.Error(got)
	}
}
