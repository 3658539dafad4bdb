package isac

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// Truncation says how much of each G to keep. A zero field sets no limit.
type Truncation struct {
	Rank        int     // the largest number of singular values to keep
	ThresholdDB float64 // negative: drop a singular value whose power, relative to the largest, is below this
}

// Truncated reports what [Channel.Truncate] did to each G, targets first. If G differs between
// subcarriers, the entries of the subcarriers follow one another.
type Truncated struct {
	Found   []int     // the numerical rank: the number of singular values within 120 dB of the largest
	Kept    []int     // the rank after truncation
	Dropped []float64 // the fraction of ‖G‖² that was removed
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
// channel, and evaluate the design on the original one with [Result.ScoreOn].
//
// If G was computed from paths, Truncate works on its factors and does not form the matrix.
func (c *Channel) Truncate(t Truncation) (*Channel, Truncated, error) {
	var report Truncated
	if err := t.Validate(); err != nil {
		return nil, report, err
	}
	if c == nil || c.Targets()+c.Clutter() == 0 {
		return nil, report, errors.New("the channel has no G to truncate")
	}
	parts, echoesVary := make([]*Channel, c.Subcarriers()), c.EchoesVary()
	for s := range parts {
		part := *c.Subcarrier(s)
		if s == 0 || echoesVary {
			part.truncateEchoes(t, &report)
		} else {
			part.echoes, part.g, part.dense = parts[0].echoes, parts[0].g, parts[0].dense
		}
		part.scene, parts[s] = nil, &part
	}
	return join(parts), report, nil
}

// truncateEchoes replaces the echo channels of one subcarrier, and adds their ranks to the report.
func (c *Channel) truncateEchoes(t Truncation, report *Truncated) {
	if c.g == nil {
		c.echoes = slices.Clone(c.echoes)
		for q, e := range c.echoes {
			spectrum := e.Decompose()
			c.echoes[q] = e.Nearest(spectrum, t.chooseRank(spectrum.Shares, report))
		}
		return
	}
	G := make([]cmat.Matrix, len(c.g))
	for q, g := range c.g {
		spectrum := echo.Decompose(g)
		G[q] = spectrum.Nearest(t.chooseRank(spectrum.Shares, report))
	}
	c.factorEchoes(G)
}

// chooseRank returns the rank to keep of a G whose squared singular values have these shares of
// ‖G‖², largest first. It adds the outcome to the report.
func (t Truncation) chooseRank(shares []float64, report *Truncated) int {
	const roundingDB = -120
	above := func(dB float64) (rank int) {
		for rank < len(shares) && shares[rank] >= num.FromDB(dB)*shares[0] {
			rank++
		}
		return rank
	}
	found := above(roundingDB)
	kept, dropped := min(found, above(cmp.Or(t.ThresholdDB, roundingDB)), cmp.Or(t.Rank, found)), 0.0
	for _, share := range shares[kept:] {
		dropped += share
	}
	*report = Truncated{append(report.Found, found), append(report.Kept, kept), append(report.Dropped, dropped)}
	return kept
}
