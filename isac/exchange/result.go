package exchange

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// WriteChannel writes H, G and T, as [ReadChannel] describes them, to a file whose name ends in
// .mat or .npz. An unpolarized channel is written as a plain K×M matrix.
func WriteChannel(path string, c *isac.Channel) error { return save(path, plainFormat, c, nil) }

// WriteResult writes what [WriteChannel] does, and with it
//
//	W                       transmit chains×(K+L_r), in √W
//	Ptx, Prx, Pu            one (H, V) row an RF chain or user; complex if the scheme is elliptical
//	F                       receive chains×T
//	sinr, scnr              linear
//	tx_element, rx_element  each chain's antenna, counted from 0
//
// and the settings, the variant and the status, which docs/files.md lists. The file is replaced in
// one step, and equal results give equal bytes.
func WriteResult(path string, r *isac.Result) error {
	if r == nil || r.Problem == nil || r.Solver == nil {
		return fmt.Errorf("cannot write %s: the result is empty: it must come from a solver or Problem.NewResult", path)
	}
	metrics, err := r.Problem.Metrics(r.Design) // which also checks the design's shapes
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	tx, rx := r.Problem.Elements()
	outcome := []arrayfile.Variable{
		vector("sinr", metrics.SINR), vector("scnr", metrics.SCNR), vector("tx_element", tx), vector("rx_element", rx),
		text("status", string(r.Status)), scalar("kkt_residual", r.Certificate.Residual),
		scalar("objective_value", r.Value), scalar("evaluations", r.Evaluations),
	}
	if r.Scored {
		outcome = append(outcome, scalar("scored", 1))
	}
	blocks := blockVariables("", r.Design, r.Problem.Scheme().Elliptical)
	return save(path, resultFormat(r.Problem), r.Problem.Channel(), slices.Concat(blocks, outcome, settingVariables(r), variantVariables(r.Problem)))
}

// blockVariables returns W, Ptx, Prx, Pu and F, with a prefix to their names.
func blockVariables(prefix string, d *isac.Design, elliptical bool) []arrayfile.Variable {
	polarizations := func(name string, all [][2]complex128) arrayfile.Variable {
		v := arrayfile.Variable{Name: prefix + name, Shape: []int{len(all), 2}}
		if !elliptical {
			v.Type = arrayfile.Real
		}
		for _, p := range all {
			v.Data = append(v.Data, p[:]...)
		}
		return v
	}
	tx, rx, users := d.Weights()
	return []arrayfile.Variable{matrix(prefix+"W", d.W), polarizations("Ptx", tx), polarizations("Prx", rx), polarizations("Pu", users), matrix(prefix+"F", d.F)}
}

func channelVariables(format int, c *isac.Channel) []arrayfile.Variable {
	H, polarized := arrayfile.Variable{Name: "H", Shape: []int{c.Users(), 2, 2 * c.TxAntennas()}, Data: joined(c.H())}, 1
	if !c.Polarized() {
		plain := cmat.New(c.Users(), c.TxAntennas())
		for i := range plain.Data {
			plain.Data[i] = H.Data[i/plain.Cols*4*plain.Cols+i%plain.Cols*2]
		}
		H, polarized = matrix("H", plain), 0
	}
	G := arrayfile.Variable{Name: "G", Shape: []int{c.Targets() + c.Clutter(), 2 * c.RxAntennas(), 2 * c.TxAntennas()}, Data: joined(c.G())}
	return []arrayfile.Variable{scalar(formatVariable, format), H, G, scalar("T", c.Targets()), scalar("polarized", polarized)}
}

// sumRate stands in a file for the objective of a scheme that ignores the problem's.
const sumRate = "sum-rate"

func settingVariables(r *isac.Result) []arrayfile.Variable {
	p := r.Problem
	s, objective := p.Scenario(), p.Objective()
	if p.Scheme().SumRate {
		objective = isac.Objective{Kind: sumRate}
	}
	seed := text("seed", strconv.FormatUint(p.Seed(), 10))
	if p.Seed() < 1<<53 { // a double holds it
		seed = scalar("seed", int64(p.Seed()))
	}
	variables := []arrayfile.Variable{
		scalar("power_dbm", s.PowerDBm), scalar("user_noise_dbm", s.UserNoiseDBm), scalar("radar_noise_dbm", s.RadarNoiseDBm),
		scalar("rho", s.Rho), scalar("spacing", s.Spacing), scalar("radar_streams", s.RadarStreams), seed,
		text("scheme", p.Scheme().Name), text("solver", r.Solver.Name()), text("objective", string(objective.Kind)),
		scalar("numerics_version", isac.NumericsVersion),
	}
	if objective.Kind == isac.KindFloor {
		variables = append(variables, scalar("sinr_floor_db", objective.MinSINRdB))
	}
	if wasDrawn(p) {
		variables = append(variables, scalar("paths", s.Paths), scalar("chi", s.Chi))
	}
	if settings, err := json.Marshal(p.Scheme()); err == nil {
		variables = append(variables, text("scheme_settings", string(settings)))
	}
	if settings, err := json.Marshal(r.Solver); err == nil { // a user's solver may hold a func
		variables = append(variables, text("solver_settings", string(settings)))
	}
	return variables
}

// wasDrawn reports whether the scenario and the seed give the problem's channel.
func wasDrawn(p *isac.Problem) bool {
	scene, ok := p.Channel().Scene()
	if !ok {
		return false
	}
	drawn, err := p.Scenario().Draw(p.Seed())
	if err != nil {
		return false
	}
	same, _ := drawn.Scene()
	return reflect.DeepEqual(scene, same)
}

// joined returns the entries of the matrices, one after the other.
func joined(all []cmat.Matrix) []complex128 {
	parts := make([][]complex128, len(all))
	for i, m := range all {
		parts[i] = m.Data
	}
	return slices.Concat(parts...)
}

func matrix(name string, m cmat.Matrix) arrayfile.Variable {
	return arrayfile.Variable{Name: name, Shape: []int{m.Rows, m.Cols}, Data: m.Data}
}

func vector[T int | int64 | float64](name string, values []T) arrayfile.Variable {
	v := arrayfile.Variable{Name: name, Type: arrayfile.Integer, Shape: []int{len(values)}}
	if reflect.TypeFor[T]().Kind() == reflect.Float64 {
		v.Type = arrayfile.Real
	}
	for _, value := range values {
		v.Data = append(v.Data, complex(float64(value), 0))
	}
	return v
}

func scalar[T int | int64 | float64](name string, value T) arrayfile.Variable {
	v := vector(name, []T{value})
	v.Shape = nil
	return v
}

func text(name, value string) arrayfile.Variable {
	return arrayfile.Variable{Name: name, Type: arrayfile.String, Text: value}
}
