package exchange

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// variants returns problems that need format 2.
func variants(s isac.Scenario) map[string][]isac.Option {
	elliptical, dual, switched := isac.PR(), isac.DP2(), isac.PR()
	elliptical.Elliptical, dual.Elliptical, switched.PolarizationBits = true, true, 2
	start := must(isac.NewProblem(s, must(s.Draw(1)), isac.WithScheme(elliptical))).RandomStart()
	return map[string][]isac.Option{
		"elliptical":     {isac.WithScheme(elliptical)},
		"elliptical dp2": {isac.WithScheme(dual)},
		"switched":       {isac.WithScheme(switched)},
		"tilted users":   {isac.WithScheme(isac.WOPTilted())},
		"weights":        {isac.WithVariant(isac.Variant{UserWeights: []float64{3, 1}})},
		"antenna limit":  {isac.WithVariant(isac.Variant{AntennaPowerDBm: new(15.0)})},
		"one held angle": {isac.WithVariant(isac.Variant{Hold: &isac.Design{Ptx: []isac.Polarization{isac.Polarized(1)}}})},
		"held Pu and F":  {isac.WithScheme(elliptical), isac.WithVariant(isac.Variant{Hold: &isac.Design{Pu: start.Pu, PuImag: start.PuImag, F: start.F}})},
	}
}

func written(t *testing.T, r *isac.Result) string {
	path := filepath.Join(t.TempDir(), "r.mat")
	must(0, WriteResult(path, r))
	return path
}

func TestOnlyVariantsNeedFormat2(t *testing.T) {
	s := smallScenario()
	format := func(options ...isac.Option) int {
		p := must(isac.NewProblem(s, must(s.Draw(1)), options...))
		path := written(t, must(p.NewResult(isac.ALM{}, p.Start())))
		return must(withArrays(path, func(file *arrayfile.Array) (int, error) { return readCount(file, formatVariable) }))
	}
	if got := format(); got != 1 {
		t.Errorf("a plain result has format %d", got)
	}
	for name, options := range variants(s) {
		if got := format(options...); got != 2 {
			t.Errorf("%s: format %d", name, got)
		}
	}
}

func TestVersion2StillOpens(t *testing.T) {
	for _, path := range []string{"testdata/result-v2.mat", "testdata/result-v2.npz"} {
		f := must(ReadDesign(path))
		r, v := must(f.Certify(must(ReadChannel(path, Options{})).Channel)), f.Variant
		if !f.Scheme.Elliptical || len(f.Design.PtxImag) != 4 || !slices.Equal(v.UserWeights, []float64{2, 1}) || !slices.Equal(v.TargetWeights, []float64{1, 3}) ||
			*v.AntennaPowerDBm != 24.5 || len(v.Hold.Pu) != 1 || len(v.Hold.Ptx) != 0 || v.Constraints[0].Name != "χ, \"slack\"" {
			t.Errorf("%s: %+v, %+v", path, f, v)
		}
		if r.Status != isac.Converged || math.Abs(r.SINR[0]/r.SINR[1]-2) > 0.01 || !nearRatios(f.outcome.ratios, r.Metrics, 1e-9) {
			t.Errorf("%s: %s with %v", path, r.Status, r.Metrics)
		}
	}
}

func TestOwnFunctionsAreStoredByName(t *testing.T) {
	half := isac.Function{Name: "half power", At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		return d.W.SquaredNorm() - 0.5, &isac.Design{W: cmat.Scale(2, d.W)}
	}}
	want := solved(t, smallScenario(), nil, isac.WithVariant(isac.Variant{Constraints: []isac.Function{half}}))
	f := must(ReadDesign(written(t, want)))
	without := must(f.Certify(want.Problem.Channel()))
	if w := f.Warnings(); len(w) != 1 || !strings.Contains(w[0], `1 user-defined constraint ("half power")`) ||
		without.Status == isac.Converged || without.Certificate.Infeasibility > 1e-9 || len(without.Warnings()) > 0 {
		t.Errorf("without the function: %v, %v, %+v", w, without.Warnings(), without.Certificate)
	}
	if !slices.Equal(without.Constraints, want.Constraints) || len(want.Constraints) != 1 {
		t.Errorf("the constraint's value is %v, and was %v", without.Constraints, want.Constraints)
	}
	if elsewhere := must(f.Certify(must(smallScenario().Draw(4)))); elsewhere.Constraints != nil {
		t.Errorf("on another channel, the constraint's value is unknown, not %v", elsewhere.Constraints)
	}
	if again := must(ReadDesign(written(t, without))); !slices.Equal(again.Warnings(), f.Warnings()) {
		t.Errorf("written again: %v", again.Warnings())
	}
	f.Variant.Constraints[0].At = half.At
	if with := must(f.Certify(want.Problem.Channel())); f.Warnings() != nil || with.Scored || with.Status != isac.Converged {
		t.Errorf("with the function: %v, %+v", f.Warnings(), with.Certificate)
	}
}

func TestAnotherChannelKeepsTheProblemAndGetsNoAdvice(t *testing.T) {
	s := smallScenario()
	r := solved(t, s, nil, variants(s)["weights"]...)
	other := must(s.Draw(4))
	want, got := must(r.ScoreOn(other)), must(must(ReadDesign(written(t, r))).Certify(other))
	again := must(must(ReadDesign(written(t, got))).Certify(other))
	for _, got := range []*isac.Result{got, again} {
		if !got.Scored || math.Abs(got.Value-want.Value) > 1e-9 || strings.Contains(strings.Join(got.Warnings(), ""), "solver") {
			t.Errorf("the value is %v, not %v; %v", got.Value, want.Value, got.Warnings())
		}
	}
}
