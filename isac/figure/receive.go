package figure

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/printed"
)

// ReceivePattern draws the gain of one target's receive filter against the angle of arrival, for
// the polarization that it receives best:
//
//	‖fₜᴴ·Prxᵀ·A(θ)‖² / ‖fₜ‖²
//
// One matched antenna has 0 dB. The target counts from 0, as in Result.SCNR. Marks and title are
// as in [Beampattern].
func ReceivePattern(r *isac.Result, target int) *Figure {
	if err := checkResults(r); err != nil {
		return &Figure{err: err}
	}
	channel := r.Problem.Channel()
	if target < 0 || target >= channel.Targets() {
		return &Figure{err: fmt.Errorf("there is no target with the index %d: the result has %d, counted from 0", target, channel.Targets())}
	}
	var own, others []isac.Path
	scene, known := channel.Scene()
	if known {
		own, others = scene.Targets[target:target+1], slices.Concat(scene.Targets[:target], scene.Targets[target+1:])
	}
	return pattern(r.Problem, fmt.Sprintf("Filter of target %d", target+1), "Receive gain (dB)", channel.RxAntennas(),
		func(angles []float64) ([]float64, error) { return receiveGain(r, target, angles), nil },
		marked(fmt.Sprintf("Target %d", target+1), own, targetStyle),
		marked("Other targets", others, Style{Color: Orange, Marker: TriangleDown}), marked("Clutter", scene.Clutter, clutterStyle))
}

// receiveGain returns the linear gain of a target's filter at each angle, in radians.
func receiveGain(r *isac.Result, target int, angles []float64) []float64 {
	_, antennas := r.Problem.Elements()
	_, weights, _ := r.Design.Weights()
	filter := make([]complex128, len(antennas))
	for chain := range filter {
		filter[chain] = r.Design.F.At(chain, target)
	}
	gains, length := make([]float64, len(angles)), cmplxs.Norm(filter, 2)
	if length == 0 {
		return gains
	}
	for i, angle := range angles {
		a := printed.Steering(r.Problem.Channel().RxAntennas(), r.Problem.Scenario().Spacing, angle)
		var field [2]complex128
		for chain, m := range antennas {
			output := cmplx.Conj(filter[chain]) * a.At(m, 0)
			field[0], field[1] = field[0]+output*weights[chain][0], field[1]+output*weights[chain][1]
		}
		amplitude := cmplxs.Norm(field[:], 2) / length
		gains[i] = amplitude * amplitude
	}
	return gains
}
