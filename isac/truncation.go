package isac

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// Truncation says how much of each G to keep. A zero field sets no limit.
type Truncation struct {
	Rank        int     // the most singular values
	ThresholdDB float64 // negative: drop those whose power lies further below the largest's
}

// Truncated reports what [Channel.Truncate] did to each G, targets first.
type Truncated struct {
	Found   []int     // the numerical rank: singular values within 120 dB of the largest
	Kept    []int     // the rank that is left
	Dropped []float64 // the share of ‖G‖² that is gone
}

// String gives the ranks found and kept, and the energy dropped.
func (t Truncated) String() string {
	if len(t.Found) == 0 || len(t.Kept) == 0 || len(t.Dropped) == 0 {
		return "no G"
	}
	span := func(ranks []int) string {
		if low, high := slices.Min(ranks), slices.Max(ranks); low < high {
			return fmt.Sprintf("%d to %d", low, high)
		}
		return fmt.Sprint(ranks[0])
	}
	return fmt.Sprintf("G has rank %s; keeping %s drops at most %.3g%% of an echo's energy", span(t.Found), span(t.Kept), 100*slices.Max(t.Dropped))
}

// Validate reports a setting that is out of range.
func (t Truncation) Validate() error {
	return checkSettings([]setting{{"the rank to keep", &t.Rank, nil, 0, 2 * maxAntennas}, {"the threshold in dB", nil, &t.ThresholdDB, -400, 0}})
}

// Truncate returns the channel with each G replaced by the nearest matrix of lower rank. Any noise
// gives a measured G full rank, which makes a solve several times slower. Solve on the truncated
// channel, and judge the design on the whole one with [Result.ScoreOn].
func (c *Channel) Truncate(t Truncation) (*Channel, Truncated, error) {
	var report Truncated
	if err := t.Validate(); err != nil {
		return nil, report, err
	}
	if c == nil || len(c.echoes) == 0 {
		return nil, report, errors.New("the channel has no G to truncate")
	}
	const roundingDB = -120
	all := c.G()
	for q, g := range all {
		spectrum := echo.Decompose(g)
		above := func(dB float64) (rank int) {
			for rank < len(spectrum.Shares) && spectrum.Shares[rank] >= num.FromDB(dB)*spectrum.Shares[0] {
				rank++
			}
			return rank
		}
		found := above(roundingDB)
		kept, dropped := min(found, above(cmp.Or(t.ThresholdDB, roundingDB)), cmp.Or(t.Rank, found)), 0.0
		for _, share := range spectrum.Shares[kept:] {
			dropped += share
		}
		all[q] = spectrum.Nearest(kept)
		report = Truncated{append(report.Found, found), append(report.Kept, kept), append(report.Dropped, dropped)}
	}
	truncated, err := NewChannel(c.h, all, c.targets)
	if err != nil {
		return nil, Truncated{}, err
	}
	truncated.seed = c.seed
	return truncated, report, nil
}
