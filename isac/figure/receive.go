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
// One matched antenna has 0 dB. Targets count from 1, as in every table. Marks and title are
// as in [Beampattern].
func ReceivePattern(r *isac.Result, target int) *Figure {
	if err := checkResults(r); err != nil {
		return &Figure{err: err}
	}
	channel := r.Problem.Channel()
	if target < 1 || target > channel.Targets() {
		return &Figure{err: fmt.Errorf("there is no target %d: the result has %d, counted from 1", target, channel.Targets())}
	}
	var own, others []isac.Path
	scene, known := channel.Scene()
	if known {
		own, others = scene.Targets[target-1:target], slices.Concat(scene.Targets[:target-1], scene.Targets[target:])
	}
	return pattern(r.Problem, fmt.Sprintf("Filter of target %d", target), "Receive gain (dB)", channel.RxAntennas(),
		func(angles []float64) ([]float64, error) { return receiveGain(r, target-1, angles), nil },
		marked(fmt.Sprintf("Target %d", target), own, targetStyle),
		marked("Other targets", others, Style{Color: Orange, Marker: TriangleDown}), marked("Clutter", scene.Clutter, clutterStyle))
}

// receiveGain returns the linear gain of a column of F at each angle, in radians.
func receiveGain(r *isac.Result, column int, angles []float64) []float64 {
	_, antennas := r.Problem.Elements()
	_, weights, _ := r.Design.Weights()
	filter := make([]complex128, len(antennas))
	for chain := range filter {
		filter[chain] = r.Design.F.At(chain, column)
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
