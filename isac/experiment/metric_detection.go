package experiment

import (
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/numeric/detection"
)

// DetectionSwerling is the probability of detecting the weakest target, at a false-alarm
// probability P_fa from 1e-30 to below 1:
//
//	P_d = P_fa^(1/(1+SCNR))
//
// It assumes a square-law detector on one sample of the receive filter's output, Gaussian clutter
// and noise of known power, and an echo with a complex Gaussian amplitude (Swerling's case 1). The
// echo in (5) is a sum of random symbols, so its amplitude is close to Gaussian. Package link
// compares the formula with a simulation.
func DetectionSwerling(falseAlarm float64) Metric { return fluctuatingEcho.at(falseAlarm) }

// Detection is [DetectionSwerling] for an echo of constant amplitude and unknown phase:
//
//	P_d = Q₁(√(2 SCNR), √(−2 ln P_fa)),  with Marcum's Q function.
//
// The echo in (5) does not have a constant amplitude. At a high SCNR this formula is therefore
// optimistic: at 19.8 dB and P_fa = 0.001 it gives 1.000, and [DetectionSwerling] gives 0.931.
func Detection(falseAlarm float64) Metric { return constantEcho.at(falseAlarm) }

// An echoModel is a family of detection metrics, one for each false-alarm probability.
type echoModel struct {
	prefix      string // of the metric's name, before the false-alarm probability
	label       string
	assumption  string
	probability func(scnr, falseAlarm float64) float64
}

var (
	fluctuatingEcho = echoModel{"detection-swerling@", "fluctuating echo",
		"an echo with a complex Gaussian amplitude (Swerling's case 1).", detection.Swerling}
	constantEcho = echoModel{"detection@", "constant echo",
		"an echo of constant amplitude. The echo in (5) is a sum of random symbols and fluctuates, " +
			"so this value is too high at a high SCNR. The metric detection-swerling@P models the fluctuation.",
		detection.ConstantAmplitude}
)

func (e echoModel) at(falseAlarm float64) Metric {
	return Metric(e.prefix + strconv.FormatFloat(falseAlarm, 'g', -1, 64))
}

// detection reads the name of a detection metric. It returns false for any other name.
func (m Metric) detection() (model echoModel, falseAlarm float64, ok bool) {
	for _, model := range []echoModel{fluctuatingEcho, constantEcho} {
		if text, found := strings.CutPrefix(string(m), model.prefix); found {
			falseAlarm, _ = strconv.ParseFloat(text, 64) // a failure gives a value that is out of range
			return model, falseAlarm, falseAlarm >= detection.MinFalseAlarm && falseAlarm < 1
		}
	}
	return echoModel{}, 0, false
}

// Assumption returns what a detection metric assumes, in whole sentences for a caption or for a
// note under a table. It is empty for any other metric.
func (m Metric) Assumption() string {
	model, _, ok := m.detection()
	if !ok {
		return ""
	}
	return "The metric " + string(m) + " assumes a detector on one sample, Gaussian clutter and noise, and " + model.assumption
}
