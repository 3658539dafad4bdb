package experiment

import (
	"math"
	"strings"
	"testing"
)

func TestSwerlingDetection(t *testing.T) {
	metric, err := MetricByName("detection-swerling@1e-3")
	if err != nil || metric != DetectionSwerling(0.001) {
		t.Fatalf("the name gives %q, %v", metric, err)
	}
	// At 0 dB the exponent is ½, and without an echo a detection is a false alarm.
	for scnrDB, want := range map[float64]float64{19.8: 0.93092, 0: math.Sqrt(1e-3), -300: 1e-3, 300: 1} {
		if got := (Trial{MinSCNRdB: scnrDB}).Value(metric); !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("at %v dB the detection probability is %v, want %v", scnrDB, got, want)
		}
	}
	for _, name := range []string{"detection-swerling@1", "detection-swerling@0", "detection-swerling@", "detection-swerling@NaN"} {
		if _, err := MetricByName(name); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestDetectionMetricsStateTheirAssumption(t *testing.T) {
	for metric, want := range map[Metric]string{Detection(1e-3): "constant", DetectionSwerling(1e-3): "Swerling"} {
		if !strings.Contains(metric.Assumption(), want) || !strings.HasSuffix(metric.Label(), " echo") {
			t.Errorf("%s has the label %q and the assumption %q", metric, metric.Label(), metric.Assumption())
		}
	}
	if got := SCNR.Assumption(); got != "" {
		t.Errorf("min SCNR has the assumption %q", got)
	}
}
