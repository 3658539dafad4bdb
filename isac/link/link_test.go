package link

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallScenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 6, 4, 3, 2, 2, 2
	s.RadarNoiseDBm = 17
	return s
}

// expectRate requires the probability inside the rate's confidence interval. The level is 99.9%,
// because the tests of this package make about fifty such comparisons.
func expectRate(t *testing.T, what string, rate Rate, probability float64) {
	t.Helper()
	if low, high := rate.interval(0.999); !(low <= probability && probability <= high) {
		t.Errorf("%s: the simulation gives %v, and the closed form %.4g", what, rate, probability)
	}
}

func rowsOf(rows ...[]complex128) cmat.Matrix {
	return cmat.Matrix{Rows: len(rows), Cols: len(rows[0]), Data: slices.Concat(rows...)}
}

func TestGainsGiveTheLibrarysSINRAndSCNR(t *testing.T) {
	s, random := smallScenario(), rand.New(rand.NewPCG(1, 2))
	elliptical := isac.PR()
	elliptical.Elliptical = true
	var problems []*isac.Problem
	for _, scheme := range append(isac.Schemes(), isac.WOPTilted(), elliptical) {
		problems = append(problems, must(isac.NewProblem(s, must(s.Draw(4)), isac.WithScheme(scheme))))
	}
	for _, userPorts := range []int{1, 2} {
		H := []cmat.Matrix{cmat.Gaussian(random, userPorts, 6), cmat.Gaussian(random, userPorts, 6)}
		G := []cmat.Matrix{cmat.Gaussian(random, 4, 6), cmat.Gaussian(random, 4, 6)}
		problems = append(problems, must(isac.NewProblem(s, must(isac.NewSinglePortChannel(H, G, 1)))))
	}
	for i, p := range problems {
		d := p.RandomStart()
		system, want := must(New(p, d)), must(p.Metrics(d))
		for k, sinr := range want.SINR {
			if got := must(system.Receive(k, Settings{Trials: 1})).SINR; !(math.Abs(got/sinr-1) < 1e-10) {
				t.Errorf("problem %d, user %d: the SINR is %v, want %v", i, k, got, sinr)
			}
		}
		for target, scnr := range want.SCNR {
			if got := must(system.Detect(target, Settings{Trials: 1})).SCNR; !(math.Abs(got/scnr-1) < 1e-10) {
				t.Errorf("problem %d, target %d: the SCNR is %v, want %v", i, target, got, scnr)
			}
		}
	}
}

// The SINR and SCNR do not depend on the gains' phases, so this compares the signals themselves.
func TestGainsGiveThePrintedSignals(t *testing.T) {
	s := smallScenario()
	p := must(isac.NewProblem(s, must(s.Draw(2))))
	d, dense := p.RandomStart(), must(printed.NewSystem(p))
	system, symbols := must(New(p, d)), cmat.Gaussian(rand.New(rand.NewPCG(3, 4)), d.W.Cols, 1)

	want := dense.UserSignal(d, 1, symbols, cmat.New(1, 1)).Data[0] / complex(math.Sqrt(dense.UserNoise), 0)
	if got := combine(row(system.users, 1), symbols.Data); cmplx.Abs(got/want-1) > 1e-10 {
		t.Errorf("the user receives %v, and (4) gives %v", got, want)
	}
	want = printed.FilterOutput(d, 1, dense.Echo(d, symbols, cmat.New(s.RxAntennas, 1))).Data[0]
	want /= complex(math.Sqrt(dense.RadarNoise*d.F.Col(1).SquaredNorm()), 0)
	got := combine(row(system.echoes[1], 1), symbols.Data) + combine(otherEchoes(system.echoes[1], 1, true)[0], symbols.Data)
	if cmplx.Abs(got/want-1) > 1e-10 {
		t.Errorf("the receive filter gives %v, and (5) with (13) gives %v", got, want)
	}
}

func TestErrorRateWithoutInterferenceIsTheClosedForm(t *testing.T) {
	// Q(1) = 0.158655254, and each axis of QPSK fails with that probability at an SINR of 1.
	if got := must(QPSK.SymbolErrorRate(1)); math.Abs(got-(1-0.841344746*0.841344746)) > 1e-8 {
		t.Errorf("the error rate of QPSK at 0 dB is %v", got)
	}
	for _, modulation := range []Modulation{QPSK, QAM16} {
		for _, gain := range []complex128{0.1, 1i, 2 - 1i, 3} {
			r := must((&System{users: rowsOf([]complex128{gain, 0})}).Receive(0, Settings{Modulation: modulation, Trials: 50_000}))
			expectRate(t, string(modulation), r.Errors, must(modulation.SymbolErrorRate(r.SINR)))
		}
	}
}

// One QPSK interferer moves each axis by ±b, so an axis fails with ½Q(a−b) + ½Q(a+b).
func TestErrorRateWithOneInterfererIsTheClosedForm(t *testing.T) {
	const a, b = 4.0, 2.0
	r := must((&System{users: rowsOf([]complex128{a, b})}).Receive(0, Settings{}))
	p := (math.Erfc((a-b)/math.Sqrt2) + math.Erfc((a+b)/math.Sqrt2)) / 4
	expectRate(t, "QPSK", r.Errors, p*(2-p))
	if _, high := r.Errors.ConfidenceInterval(); high > must(QPSK.SymbolErrorRate(r.SINR))/2 {
		t.Errorf("the rate %v should be far below the Gaussian approximation", r.Errors)
	}
}

func TestGaussianSymbolsGiveSwerlingsFormula(t *testing.T) {
	own := []complex128{2, 1i, 0, 0}
	for name, c := range map[string]struct {
		echoes cmat.Matrix
		fixed  bool
	}{
		"noise only":   {rowsOf(own), false},
		"one clutter":  {rowsOf(own, []complex128{0, 0, 1, 1i}), false},
		"fixed phases": {rowsOf(own, []complex128{0, 0, 1, 0}, []complex128{0, 0, 1, 1i}), true},
	} {
		d := must((&System{echoes: []cmat.Matrix{c.echoes}}).Detect(0, Settings{Modulation: Gaussian, FixedPhases: c.fixed}))
		for _, falseAlarm := range []float64{0.1, 1e-3} {
			point := must(d.At(falseAlarm))
			expectRate(t, name+", false alarms", point.FalseAlarms, falseAlarm)
			expectRate(t, name+", detections", point.Detections, point.Swerling)
		}
	}
}

// A single QPSK stream has a constant amplitude, and the matched filter multiplies its SCNR by L.
func TestOneQPSKStreamGivesMarcumsFormula(t *testing.T) {
	system := &System{echoes: []cmat.Matrix{rowsOf([]complex128{0.5 + 0.5i})}}
	for _, length := range []int{1, 16} {
		d := must(system.Detect(0, Settings{BlockLength: length, Trials: 40_000}))
		if want := 0.5 * float64(length); math.Abs(d.SCNR-want) > 1e-12 {
			t.Errorf("the SCNR over %d symbols is %v, want %v", length, d.SCNR, want)
		}
		point := must(d.At(0.01))
		expectRate(t, "false alarms", point.FalseAlarms, 0.01)
		expectRate(t, "detections", point.Detections, point.ConstantAmplitude)
	}
}

// Two equal echoes with the phase difference φ give a Gaussian disturbance of power 1 + |1 + e^jφ|²,
// whose mean is 3. The false-alarm probability is the mean over φ of its tail.
func TestRandomPhasesRaiseTheFalseAlarmRate(t *testing.T) {
	const nominal, angles = 1e-3, 360
	system := &System{echoes: []cmat.Matrix{rowsOf([]complex128{3, 0}, []complex128{0, 1}, []complex128{0, 1})}}
	want := 0.0
	for i := range angles {
		want += math.Pow(nominal, 3/(3+2*math.Cos(2*math.Pi*float64(i)/angles))) / angles
	}
	d := must(system.Detect(0, Settings{Modulation: Gaussian}))
	expectRate(t, "false alarms", must(d.At(nominal)).FalseAlarms, want)
	if want < 3*nominal || math.Abs(d.ClutterShare-2.0/3) > 1e-12 {
		t.Errorf("the false-alarm probability is %v, and the clutter's share %v", want, d.ClutterShare)
	}
}

func TestMatchedFilterAmplifiesClutterThatIsParallelToTheTarget(t *testing.T) {
	const length, trials = 8, 20_000
	system := &System{echoes: []cmat.Matrix{rowsOf([]complex128{1, 1i}, []complex128{1, 0}, []complex128{0.5i, -0.5})}}
	d := must(system.Detect(0, Settings{Modulation: Gaussian, BlockLength: length, Trials: trials}))
	for _, c := range []struct {
		outputs []float64
		want    float64
	}{{d.Absent, 1}, {d.Present, 1 + d.SCNR}} {
		if mean, deviation := stat.MeanStdDev(c.outputs, nil); math.Abs(mean-c.want) > 3.3*deviation/math.Sqrt(trials) {
			t.Errorf("the mean output is %v, want %v", mean, c.want)
		}
	}
}

func TestConfidenceInterval(t *testing.T) {
	// Without an event in n trials, the upper end solves (1 − p)ⁿ = 0.025.
	if low, high := (Rate{0, 100}).ConfidenceInterval(); low != 0 || math.Abs(math.Pow(1-high, 100)-0.025) > 1e-9 {
		t.Errorf("0 of 100 gives %v to %v", low, high)
	}
	if low, high := (Rate{100, 100}).ConfidenceInterval(); high != 1 || math.Abs(math.Pow(low, 100)-0.025) > 1e-9 {
		t.Errorf("100 of 100 gives %v to %v", low, high)
	}
	if got := (Rate{}).String(); got != "0 (0 to 1)" {
		t.Errorf("no trials give %s", got)
	}
}

func TestSeedDecidesTheSamples(t *testing.T) {
	system := &System{users: rowsOf([]complex128{2, 1})}
	samples := func(seed uint64) []complex128 {
		return must(system.Receive(0, Settings{Trials: 20, Seed: seed})).Received
	}
	if first, again := samples(1), samples(1); !slices.Equal(first, again) || slices.Equal(first, samples(2)) {
		t.Error("one seed must give the same samples, and another seed other samples")
	}
}

func TestBadInputIsNamed(t *testing.T) {
	s := smallScenario()
	p := must(isac.NewProblem(s, must(s.Draw(1))))
	system, silent := must(New(p, p.Start())), p.Start()
	clear(silent.W.Data)
	unpowered := must(New(p, silent))
	for want, err := range map[string]error{
		"design is empty":      errorOf(New(p, nil)),
		"W is 0×0":             errorOf(New(p, &isac.Design{})),
		"no user 3":            errorOf(system.Receive(3, Settings{})),
		"no target -1":         errorOf(system.Detect(-1, Settings{})),
		"no constellation":     errorOf(system.Receive(0, Settings{Modulation: Gaussian})),
		`modulation "BPSK"`:    errorOf(system.Detect(0, Settings{Modulation: "BPSK"})),
		"Trials is -1":         errorOf(system.Receive(0, Settings{Trials: -1})),
		"BlockLength is -2":    errorOf(system.Detect(0, Settings{BlockLength: -2})),
		"probability is NaN":   errorOf(new(Detector).At(math.NaN())),
		"SINR is -3":           errorOf(QPSK.SymbolErrorRate(-3)),
		"from its own stream":  errorOf(unpowered.Receive(0, Settings{})),
		"no power after":       errorOf(unpowered.Detect(0, Settings{})),
		"make it with New":     errorOf((*System)(nil).Detect(0, Settings{})),
		"the system has 0 use": errorOf(new(System).Receive(0, Settings{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }
