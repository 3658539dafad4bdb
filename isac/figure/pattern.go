package figure

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac"
)

// Beampattern draws the transmit power times the array gain against the azimuth, summed over both
// polarizations. If the channel was computed from paths, the figure marks the targets, the clutter
// sources and each user's strongest path. Otherwise, the title states which array is assumed.
//
// For a planar array this is the cut at an elevation of 0, and only the directions on that cut are
// marked: see [BeampatternCuts] and [BeampatternMap]. For a result with several subcarriers, pass one
// of r.Subcarriers.
func Beampattern(r *isac.Result) *Figure { return transmitPattern(r).azimuthCut(0) }

// PolarBeampattern draws the [Beampattern] on a half disc, with broadside upwards.
func PolarBeampattern(r *isac.Result) *Figure {
	f := Beampattern(r)
	if f.err == nil {
		f.Width, f.Height, f.Panels[0].Polar, f.Panels[0].X.Label = OneColumn, 0, true, `Angle $\theta$`
	}
	return f
}

// BeampatternCuts draws the [Beampattern] against the azimuth and against the elevation, in two
// panels. Both cuts pass through the given direction, such as scene.Targets[0].Direction().
func BeampatternCuts(r *isac.Result, through isac.Direction) *Figure {
	return transmitPattern(r).cuts(through)
}

// BeampatternMap draws the [Beampattern] as a heat map over azimuth and elevation, and marks the
// targets, the clutter sources and each user's strongest path.
func BeampatternMap(r *isac.Result) *Figure { return transmitPattern(r).heatMap() }

// ReceivePattern draws the gain of one target's receive filter against the azimuth of arrival, as
// [isac.Problem.ReceivePattern] defines it. A single antenna has 0 dB.
//
// The target is counted from 1, as in every table and legend. In contrast, check.Filter and
// [isac.Problem.ReceivePattern] count from 0: the first target is 1 here and 0 there.
//
// For a planar array this is the cut at the target's elevation, or at 0 if the paths are not known.
// The markers and the title are as in [Beampattern].
func ReceivePattern(r *isac.Result, target int) *Figure {
	p := receivePattern(r, target)
	if p.err == nil && p.rows > 1 && p.pathsKnown {
		return p.azimuthCut(p.marks[0].paths[0].Elevation)
	}
	return p.azimuthCut(0)
}

// ReceivePatternCuts is [BeampatternCuts] for the [ReceivePattern] of a target, counted from 1.
func ReceivePatternCuts(r *isac.Result, target int, through isac.Direction) *Figure {
	return receivePattern(r, target).cuts(through)
}

// ReceivePatternMap is [BeampatternMap] for the [ReceivePattern] of a target, counted from 1.
func ReceivePatternMap(r *isac.Result, target int) *Figure {
	return receivePattern(r, target).heatMap()
}

// An arrayPattern is the gain of the transmit or the receive array as a function of the direction,
// with everything that a figure of it shows.
type arrayPattern struct {
	result                  *isac.Result
	name, quantity, caption string
	gain                    func([]isac.Direction) ([]float64, error) // as linear ratios
	rows, columns           int
	spacing                 float64
	pathsKnown              bool
	marks                   []markedPaths
	err                     error // why there is no pattern
}

// markedPaths are directions that share a legend entry.
type markedPaths struct {
	label string
	paths []isac.Path
	style Style
}

var (
	userStyle        = Style{Color: Blue, Marker: Round, Filled: true}
	targetStyle      = Style{Color: Red, Marker: TriangleUp, Filled: true}
	otherTargetStyle = Style{Color: Orange, Marker: TriangleDown}
	clutterStyle     = Style{Color: Green, Marker: Square}
)

// checkPatternOf reports a result that has no single pattern.
func checkPatternOf(r *isac.Result) error {
	if r != nil && r.Problem != nil && r.Problem.Scenario().Subcarriers > 1 {
		return fmt.Errorf("each of the result's %d subcarriers has its own pattern: pass one of them, Subcarriers[s]", r.Problem.Scenario().Subcarriers)
	}
	return checkResults(r)
}

func transmitPattern(r *isac.Result) arrayPattern {
	if err := checkPatternOf(r); err != nil {
		return arrayPattern{err: err}
	}
	s := r.Problem.Scenario()
	scene, known := r.Problem.Channel().Scene()
	var strongest []isac.Path
	for _, paths := range scene.Users {
		strongest = append(strongest, slices.MaxFunc(paths, func(a, b isac.Path) int { return cmp.Compare(cmplx.Abs(a.Gain), cmplx.Abs(b.Gain)) }))
	}
	rows := max(1, s.ArrayRows)
	return arrayPattern{
		result: r, name: "Beampattern", quantity: "Beampattern (dBW)", caption: "Transmit power times array gain, summed over both polarizations",
		gain: func(at []isac.Direction) ([]float64, error) { return r.Problem.TransmitPattern(r.Design, at) },
		rows: rows, columns: s.TxAntennas / rows, spacing: s.Spacing, pathsKnown: known,
		marks: []markedPaths{{"Users (strongest path)", strongest, userStyle}, {"Targets", scene.Targets, targetStyle}, {"Clutter", scene.Clutter, clutterStyle}},
	}
}

// receivePattern counts the target from 1. Its first mark is that target.
func receivePattern(r *isac.Result, target int) arrayPattern {
	if err := checkPatternOf(r); err != nil {
		return arrayPattern{err: err}
	}
	s := r.Problem.Scenario()
	if target < 1 || target > s.Targets {
		return arrayPattern{err: fmt.Errorf("there is no target %d: the result has %d, counted from 1 in figures (check.Filter counts from 0)", target, s.Targets)}
	}
	var own, others []isac.Path
	scene, known := r.Problem.Channel().Scene()
	if known {
		own, others = scene.Targets[target-1:target], slices.Concat(scene.Targets[:target-1], scene.Targets[target:])
	}
	rows := max(1, s.ArrayRows)
	return arrayPattern{
		result: r, name: fmt.Sprintf("Filter of target %d", target), quantity: "Receive gain (dB)",
		caption: fmt.Sprintf("Gain of the receive filter of target %d, relative to a single antenna", target),
		gain:    func(at []isac.Direction) ([]float64, error) { return r.Problem.ReceivePattern(r.Design, target-1, at) },
		rows:    rows, columns: s.RxAntennas / rows, spacing: s.Spacing, pathsKnown: known,
		marks: []markedPaths{{fmt.Sprintf("Target %d", target), own, targetStyle}, {"Other targets", others, otherTargetStyle}, {"Clutter", scene.Clutter, clutterStyle}},
	}
}

// gainDB evaluates the pattern in dB.
func (p arrayPattern) gainDB(at []isac.Direction) ([]float64, error) {
	gains, err := p.gain(at)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	for i, gain := range gains {
		gains[i] = isac.DB(gain)
	}
	return gains, nil
}

// describe gives the figure its caption. If the geometry is only assumed, it says so in the title too.
func (p arrayPattern) describe(f *Figure) {
	array := "a uniform linear array"
	if p.rows > 1 {
		array = fmt.Sprintf(`a $%d \times %d$ planar array`, p.rows, p.columns)
	}
	array += fmt.Sprintf(` with $d/\lambda = %g$`, p.spacing)
	f.remark("%s, for %s.", p.caption, array)
	solves := []solve{solveOf(p.result, "")}
	f.remarkOnSolves(solves)
	f.remarkOnSettings(solves)
	if !p.pathsKnown {
		f.Panels[0].Title = "Assumes " + array
	}
}

// frontAzimuth returns the azimuth from −90° to 90°, in degrees, that has the same steering vector.
// An array of isotropic antennas cannot distinguish front from back.
func frontAzimuth(azimuth float64) float64 { return math.Asin(math.Sin(azimuth)) / degree }
