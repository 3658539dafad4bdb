package nb

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/experiment"
)

func ExampleDisplay() {
	h := cmat.Column(1, 0.5i)
	Display("The outer product:", cmat.Mul(h, h.H()), h.Norm())
	// Output:
	// The outer product:
	// Matrix: 2×2
	// row  column 0  column 1
	// 0    1+0j      0-0.5j
	// 1    0+0.5j    0.25+0j
	// 1.118
}

func TestDisplayKnowsEveryType(t *testing.T) {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 4, 3, 2, 1, 0, 1
	p := Problem(s, 1)
	r := Solve(isac.ALM{}, p)
	sweep := Must(experiment.Store{Dir: t.TempDir()}.Run(t.Context(),
		experiment.Sweep{Scenario: s, Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Trials: 2}, experiment.Options{}))
	for want, value := range map[string]any{
		"min SCNR (dB)":                    sweep,
		"Clutter 0 Clutter sources C":      s,
		"Users 2 Users K":                  &s,
		"Scheme: pr":                       p,
		"4 3 2 1 0 1 2 2":                  p.Channel(),
		"F, the receive filters: 3×1":      r.Design,
		"W, the transmit beamformer: 4×3":  *r.Design,
		"a = 2, b = 0":                     &isac.Point{A: 2},
		"SINR or SCNR (dB)":                r,
		"the first 12×8 entries are shown": cmat.New(40, 30),
		"Matrix: 2×2 with 0 entries":       cmat.Matrix{Rows: 2, Cols: 2},
		"(+Inf+1i)":                        cmat.Column(complex(math.Inf(1), 1)),
		"ok":                               check.Equal("one", "one", 1.0, 1.0, 0),
		"nil (*isac.Result)":               (*isac.Result)(nil),
		"<nil>":                            nil,
		"An empty problem":                 &isac.Problem{},
		"100% plain":                       "100% plain",
		"failed":                           errors.New("failed"),
		"[0.3333 2]":                       []float64{1.0 / 3, 2},
	} {
		if got := strings.Join(strings.Fields(itemOf(value).String()), " "); !strings.Contains(got, want) {
			t.Errorf("%T: no %q in %s", value, want, got)
		}
	}
}

func TestScenarioIsShownInPlainText(t *testing.T) {
	s := isac.DefaultScenario()
	s.Model, s.ArrayRows, s.Subcarriers, s.BandwidthMHz = "cdl-c", 4, 2, 100
	text := itemOf(s).String()
	if rows := strings.Count(text, "\n"); rows != reflect.TypeOf(s).NumField() || strings.ContainsAny(text, `$\{`) {
		t.Errorf("want a row for each field, and no TeX:\n%s", text)
	}
}
