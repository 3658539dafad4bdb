package exchange

import (
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// WriteChannel writes H, G and T, as [ReadChannel] describes them, to a file whose name ends in
// .mat or .npz. Ports that do not exist are left out, so an unpolarized H is a plain K×M matrix.
// With S > 1 subcarriers, H gains a first axis of length S, and so does G if it varies.
func WriteChannel(path string, c *isac.Channel) error { return save(path, plainFormat, c, nil) }

// WriteResult writes the variables of [WriteChannel], and with them
//
//	W                       transmit chains×(K+L_r), in √W
//	Ptx, Prx, Pu            one (H, V) row for each RF chain or user; complex if the scheme is elliptical
//	F                       receive chains×T
//	sinr, scnr              linear
//	tx_element, rx_element  each chain's antenna, counted from 0
//
// With S > 1 subcarriers, W, F, sinr and scnr gain a first axis of length S. docs/files.md lists the
// other variables, which hold the settings, the variant and the status. The file is replaced in one
// step, and equal results give equal bytes.
func WriteResult(path string, r *isac.Result) error {
	if r == nil || r.Problem == nil || r.Solver == nil {
		return fmt.Errorf("cannot write %s: the result is empty: it must come from a solver or Problem.NewResult", path)
	}
	design, err := designVariables(r)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	tx, rx := r.Problem.Elements()
	outcome := []arrayfile.Variable{
		vector("tx_element", tx), vector("rx_element", rx),
		text("status", string(r.Status)), scalar("kkt_residual", r.Certificate.Residual),
		scalar("objective_value", r.Value), scalar("evaluations", r.Evaluations),
	}
	if r.Scored {
		outcome = append(outcome, scalar("scored", 1))
	}
	settings := settingVariables(r)
	return save(path, resultFormat(r.Problem, settings), r.Problem.Channel(), slices.Concat(design, outcome, settings, variantVariables(r)))
}

// designVariables returns W, Ptx, Prx, Pu, F, sinr and scnr.
func designVariables(r *isac.Result) ([]arrayfile.Variable, error) {
	p, designs := r.Problem, r.Designs()
	if len(designs) != p.Subcarriers() {
		return nil, fmt.Errorf("the result has %d designs for %d subcarriers", len(designs), p.Subcarriers())
	}
	var all []arrayfile.Variable
	for s, d := range designs {
		metrics, err := p.Subcarrier(s).Metrics(d) // which also checks the design's shapes
		if err != nil {
			return nil, err
		}
		own := append(blockVariables("", d, p.Scheme().Elliptical), vector("sinr", metrics.SINR), vector("scnr", metrics.SCNR))
		if s == 0 {
			all = own
			continue
		}
		for i, v := range own {
			if !slices.Contains([]string{"Ptx", "Prx", "Pu"}, v.Name) {
				all[i].Shape, all[i].Data = slices.Concat([]int{s + 1}, v.Shape), append(all[i].Data, v.Data...)
			} else if !slices.Equal(v.Data, all[i].Data) {
				return nil, fmt.Errorf("Subcarriers[%d] has another %s than Subcarriers[0]: a joint design has one set of polarizations", s, v.Name)
			}
		}
	}
	return all, nil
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

// channelFormat returns the oldest format that can hold the channel.
func channelFormat(c *isac.Channel) int {
	if c.Subcarriers() > 1 || c.ArrayPorts() == 1 && (c.UserPorts() == 2 || c.Targets()+c.Clutter() > 0) {
		return extendedFormat
	}
	return plainFormat
}

// channelShapes returns the shapes of H and G in a file.
func channelShapes(format int, c *isac.Channel) (h, g []int) {
	ports := c.ArrayPorts()
	if h = []int{c.Users(), 2, ports * c.TxAntennas()}; c.UserPorts() == 1 {
		h = slices.Delete(h, 1, 2)
	}
	if format < extendedFormat {
		ports = 2 // also for the empty G of an unpolarized channel
	}
	g = []int{c.Targets() + c.Clutter(), ports * c.RxAntennas(), ports * c.TxAntennas()}
	if S := c.Subcarriers(); S > 1 {
		if h = slices.Insert(h, 0, S); c.EchoesVary() || c.Users() == 0 { // one of the two must have the axis
			g = slices.Insert(g, 0, S)
		}
	}
	return h, g
}

func channelVariables(format int, c *isac.Channel) ([]arrayfile.Variable, error) {
	H, G := arrayfile.Variable{Name: "H"}, arrayfile.Variable{Name: "G"}
	H.Shape, G.Shape = channelShapes(format, c)
	fill := func(v *arrayfile.Variable, matrices func(*isac.Channel) ([]cmat.Matrix, error)) error {
		v.Data = make([]complex128, 0, product(v.Shape...))
		for s := 0; len(v.Data) < cap(v.Data); s++ {
			all, err := matrices(c.Subcarrier(s))
			if err != nil {
				return err
			}
			for _, m := range all {
				v.Data = append(v.Data, m.Data...)
			}
		}
		return nil
	}
	if err := errors.Join(fill(&H, (*isac.Channel).UserMatrices), fill(&G, (*isac.Channel).EchoMatrices)); err != nil {
		return nil, err
	}
	all := []arrayfile.Variable{scalar(formatVariable, format), H, G, scalar("T", c.Targets()), scalar("polarized", c.ArrayPorts()-1)}
	if c.UserPorts() > c.ArrayPorts() {
		all = append(all, scalar(userPortsVariable, c.UserPorts()))
	}
	if c.Subcarriers() > 1 {
		all = append(all, scalar(subcarriersVariable, c.Subcarriers()))
	}
	return all, nil
}
