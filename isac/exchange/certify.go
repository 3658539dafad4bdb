package exchange

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/description"
)

// Certify evaluates the design on a channel and tests the KKT conditions. It optimizes nothing.
// The columns of W set the number of radar streams. Without F, the optimal filters are used.
// Polarizations that the scheme holds fixed may be absent too. The result's solver is "stored".
//
// The result is [isac.Result.Scored], and gives no advice about solvers, if its SINRs and SCNRs are not
// those in the file, as on another channel, or if the code of a user-defined function is missing.
// A robust design is evaluated on another channel without [isac.Variant.Robust], as by
// [isac.Result.ScoreOn]: that channel is taken as exact.
func (f *DesignFile) Certify(c *isac.Channel) (*isac.Result, error) {
	if c == nil || f == nil || f.Design == nil {
		return nil, errors.New("the channel or the design is nil")
	}
	var variant isac.Variant
	if f.Variant != nil {
		variant = *f.Variant
	}
	if robust := variant.Robust; robust != (isac.NMSE{}) && robust == f.stored().problem.NMSE {
		if asWritten, err := f.evaluate(f.outcome.problem, c); err != nil || !f.hasRatiosOf(asWritten) {
			variant.Robust = isac.NMSE{}
		}
	}
	r, err := f.evaluate(description.New(f.Scenario, f.Scheme, f.Objective, variant), c)
	if err != nil {
		return nil, err
	}
	unchanged := f.hasRatiosOf(r)
	r.Scored = f.stored().scored || !unchanged || f.Diagnose().Of(WarnMissingCode) != nil
	r.Terms = knownValues(variant.Terms, r.Terms, f.stored().terms, unchanged)
	r.Constraints = knownValues(variant.Constraints, r.Constraints, f.stored().constraints, unchanged)
	return r, nil
}

// evaluate returns the result of the stored design in the described problem.
func (f *DesignFile) evaluate(d description.Description, c *isac.Channel) (*isac.Result, error) {
	designs := f.Designs()
	W := designs[0].W
	if len(designs) != c.Subcarriers() {
		return nil, fmt.Errorf("the design has W for %s, but the channel has %d: use as many subcarriers, or hold the polarizations and solve again",
			counted(len(designs), "subcarrier"), c.Subcarriers())
	}
	if d.Scenario.RadarStreams = W.Cols - c.Users(); d.Scenario.RadarStreams < 0 {
		return nil, fmt.Errorf("W is %d×%d: it must have a column for each of the %d users, and then the radar streams", W.Rows, W.Cols, c.Users())
	}
	if lacksWholeObjective(d.Objective, d.Variant) {
		d.Objective = isac.Decibel() // every design would be a KKT point of a constant objective
	}
	d.Variant = withPlaceholders(d.Variant)
	p, err := d.Problem(c, f.Seed)
	if err != nil {
		return nil, err
	}
	if tx, _ := p.RFChains(); W.Rows != tx {
		return nil, fmt.Errorf("W is %d×%d, but the scheme %s has %d transmit chains on this channel", W.Rows, W.Cols, d.Scheme.Name, tx)
	}
	start := p.Subcarrier(0).Start()
	for s, design := range designs {
		if err := complete(design, start, p.Subcarrier(s)); err != nil {
			return nil, err
		}
	}
	return storedSolver{&designs}.Solve(context.Background(), p)
}

// complete fills in what a file may leave out: the filters, and the polarizations that are fixed or
// unused. It takes those polarizations from the problem's initial point.
func complete(d, start *isac.Design, p *isac.Problem) (err error) {
	c, array := p.Channel(), p.Scheme().Array
	fixedUsers := array == isac.FixedPolarized || c.UserPorts() == 1
	fixedArrays := array == isac.FixedPolarized || array == isac.DualPolarized || c.ArrayPorts() == 1
	if len(d.Ptx) == 0 && fixedArrays {
		d.Ptx = start.Ptx
	}
	if len(d.Prx) == 0 && fixedArrays || c.Targets() == 0 && len(d.Prx) != len(start.Prx) {
		d.Prx, d.PrxImag = start.Prx, start.PrxImag
	}
	if len(d.Pu) == 0 && fixedUsers {
		d.Pu = start.Pu
	}
	if len(d.F.Data) == 0 {
		d.F, err = p.BestFilters(d)
	}
	return err
}

// hasRatiosOf reports whether the file has the result's SINRs and SCNRs, or has none.
func (f *DesignFile) hasRatiosOf(r *isac.Result) bool {
	want, got := f.stored().ratios, r.Metrics
	if r.Subcarriers != nil {
		got = isac.Metrics{}
		for _, part := range r.Subcarriers {
			got.SINR, got.SCNR = append(got.SINR, part.SINR...), append(got.SCNR, part.SCNR...)
		}
	}
	return len(want.SINR)+len(want.SCNR) == 0 || nearRatios(want, got, 1e-4)
}

func nearRatios(a, b isac.Metrics, tolerance float64) bool {
	near := func(x, y float64) bool { return math.Abs(x-y) <= tolerance*x }
	return slices.EqualFunc(a.SINR, b.SINR, near) && slices.EqualFunc(a.SCNR, b.SCNR, near)
}

// storedSolver is the solver that returns its designs unchanged.
type storedSolver struct{ designs *[]*isac.Design } // a pointer keeps the solver comparable

func (storedSolver) Name() string { return "stored" }

func (s storedSolver) Solve(_ context.Context, p *isac.Problem) (*isac.Result, error) {
	return p.NewJointResult(s, *s.designs)
}
