package exchange

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/arrayfile"
)

// ChannelFile is a channel, and what was understood of the file that it came from.
type ChannelFile struct {
	Channel *isac.Channel
	Notes   []string // where the format chose among readings, and what was left unused

	understood []string
}

// String says which variables were read and how, one a line.
func (f *ChannelFile) String() string { return strings.Join(f.understood, "\n") }

// ReadChannel reads a MAT, NPY or NPZ file that holds
//
//	H  K×2×2M_tx, the users' channels (8); or a plain K×M matrix, which is unpolarized
//	G  (T+C)×2M_rx×2M_tx, the echo channels (11), targets first; without it, communication only
//	T  the number of targets
//
// The users or scatterers may also be counted by the last axis or by a cell, and singleton axes
// are ignored. Where that leaves more than one reading, the error lists them with the option that
// selects each.
func ReadChannel(path string, o Options) (*ChannelFile, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	return withArrays(path, func(file *arrayfile.Array) (*ChannelFile, error) { return readChannel(file, o) })
}

// A channelReader holds what is known so far of one file.
type channelReader struct {
	ChannelFile
	Options
	file  *arrayfile.Array
	scope string // the struct that H stands in
	ours  bool
	h, g  *stack
}

func readChannel(file *arrayfile.Array, o Options) (*ChannelFile, error) {
	r := &channelReader{Options: o.normalized(), file: file}
	if err := r.find(); err != nil {
		return nil, err
	}
	H, users, err := r.users()
	if err != nil {
		return nil, err
	}
	G, targets, err := r.echoes(users)
	if err != nil {
		return nil, err
	}
	if r.h != nil && !users.polarized() {
		r.Channel, err = isac.NewUnpolarizedChannel(cmat.Matrix{Rows: users.n, Cols: users.cols, Data: joined(H)})
	} else {
		r.Channel, err = isac.NewChannel(H, G, targets)
	}
	if err != nil {
		return nil, err
	}
	understood := r.ChannelFile
	return &understood, nil
}

func (r *channelReader) find() (err error) {
	if r.ours, err = isOurs(r.file); err != nil {
		return err
	}
	users, scope, err := findUsers(r.file, r.Var)
	if err != nil {
		return err
	}
	echoes := r.EchoVar
	if r.scope = scope; echoes == "" {
		echoes = beside(r.file, scope, "G")
	}
	if echoes == users || echoes == none && !r.file.Has(none) {
		echoes = ""
	}
	if r.h, err = selectStack(r.file, users, "--var"); err != nil {
		return err
	}
	if r.g, err = selectStack(r.file, echoes, "--echo-var"); err != nil {
		return err
	}
	if r.h == nil && r.g == nil {
		return errors.New("the channels are empty: there is nothing to serve")
	}
	if r.ours = r.ours && (users == "H" || users == ""); r.ours {
		return r.useOurLayout()
	}
	return nil
}

// useOurLayout settles every option for a file that states its format.
func (r *channelReader) useOurLayout() error {
	polarized, err := readCount(r.file, "polarized")
	if err != nil {
		return err
	}
	ports := map[bool]string{true: "adjacent", false: none}[polarized != 0]
	if r.UserAxis == last || r.EchoAxis == last || r.Ports != "" && r.Ports != ports {
		return fmt.Errorf("polarisac wrote this file, with --user-axis rows, --echo-axis first and --ports %s: drop the flags that say otherwise", ports)
	}
	r.UserAxis, r.EchoAxis, r.Ports = first, first, ports
	return nil
}

func (r *channelReader) users() ([]cmat.Matrix, layout, error) {
	if r.h == nil {
		if r.Conjugate || r.Ports == none {
			return nil, layout{}, errors.New("--conjugate and --ports none are for the users' channels, and there are none")
		}
		r.understood = append(r.understood, "No users: sensing only")
		return nil, layout{}, nil
	}
	l, note, err := chooseUserLayout(r.h, r.g, r.Options)
	if err != nil {
		return nil, l, err
	}
	if note != "" {
		r.Notes = append(r.Notes, note)
	}
	H, err := r.h.matrices(l, r.Ports == blocks)
	line := fmt.Sprintf("%v: %s", r.h, l.asUsers())
	if l.polarized() {
		line += map[bool]string{true: ", H and V ports in two blocks", false: ", H and V ports adjacent"}[r.Ports == blocks]
	} else if l.axis != "" {
		line += map[string]string{first: ", a row is a user", last: ", a column is a user"}[l.axis]
	}
	if r.Conjugate {
		line += ", conjugated"
		for _, h := range H {
			for i, z := range h.Data {
				h.Data[i] = cmplx.Conj(z)
			}
		}
	}
	r.understood = append(r.understood, line)
	return H, l, err
}

func (r *channelReader) echoes(users layout) (G []cmat.Matrix, targets int, err error) {
	if r.g == nil {
		if r.Targets > 0 || r.EchoAxis != "" && !r.ours {
			return nil, 0, errors.New("--targets and --echo-axis need echo channels, and there are none: name them with --echo-var")
		}
		r.understood = append(r.understood, "No echo channels: communication only")
		r.noteUnused(users)
		return nil, 0, nil
	}
	l, note, err := chooseEchoLayout(r.g, users.cols, r.isDocumented(users), r.Options)
	if err != nil {
		return nil, 0, err
	}
	if note != "" {
		r.Notes = append(r.Notes, note)
	}
	if targets, err = r.targets(l.n); err != nil {
		return nil, 0, err
	}
	antennas := counted(l.rows/2, "receive antenna")
	if r.h == nil {
		antennas += ", " + counted(l.cols/2, "transmit antenna")
	}
	r.understood = append(r.understood, fmt.Sprintf("%v: %s, %s, %s", r.g, counted(targets, "target"), counted(l.n-targets, "clutter source"), antennas))
	G, err = r.g.matrices(l, r.Ports == blocks)
	return G, targets, err
}

// isDocumented reports whether the file follows the format so far: H has its users first, or,
// without users, G is a run of square matrices only if its first axis counts them.
func (r *channelReader) isDocumented(users layout) bool {
	if r.h == nil {
		d := r.g.dims(3)
		return d[1] == d[2] && d[0] != d[1]
	}
	return users.axis == first || !r.h.cell && len(r.h.stored.Shape) == 3 && r.h.stored.Shape[0] == 1
}

// noteUnused names arrays that may be the echo channels under another name.
func (r *channelReader) noteUnused(users layout) {
	in := r.file
	if r.scope != "" {
		in, _ = r.file.Select(strings.TrimSuffix(r.scope, ".")) // it was selected before
	}
	unused := slices.DeleteFunc(otherArrays(in, ""), func(name string) bool {
		after, ok := strings.CutPrefix(r.h.selector, r.scope+name)
		return ok && (after == "" || strings.ContainsAny(after[:1], ".({["))
	})
	if len(unused) > 0 && users.polarized() && r.EchoVar == "" && !r.ours {
		r.Notes = append(r.Notes, fmt.Sprintf("There is no G. If the echo channels are among %s, name them with --echo-var.",
			strings.Join(unused[:min(len(unused), 8)], ", ")))
	}
}

func (r *channelReader) targets(scatterers int) (int, error) {
	targets, name := r.Targets, beside(r.file, r.scope, "T")
	if name != "" {
		sliced := strings.HasSuffix(r.g.selector, ")") || strings.HasSuffix(r.g.selector, "]")
		stored, err := readCount(r.file, name)
		switch {
		case err != nil && targets == 0:
			return 0, fmt.Errorf("%w. If it is not the number of targets, give that with --targets", err)
		case err != nil:
			r.Notes = append(r.Notes, name+" is not a count, and was left unused.")
		case sliced && targets > 0:
		case sliced:
			targets = stored
			r.Notes = append(r.Notes, fmt.Sprintf("The first %d of %s are taken as targets, from the file's %s. If the slice changed that, add --targets.", stored, r.g.selector, name))
		case targets > 0 && targets != stored:
			return 0, fmt.Errorf("--targets is %d, but the file's %s is %d", targets, name, stored)
		default:
			targets = stored
		}
	} else if targets == 0 {
		return 0, fmt.Errorf("%v, and there is no variable T. Say with --targets how many of its %d matrices are targets, at least 1; the rest is clutter", r.g, scatterers)
	}
	if targets > scatterers {
		return 0, fmt.Errorf("there are %d targets, but %v: only %d matrices", targets, r.g, scatterers)
	}
	return targets, nil
}

// joined returns the entries of the matrices, one after the other.
func joined(all []cmat.Matrix) []complex128 {
	parts := make([][]complex128, len(all))
	for i, m := range all {
		parts[i] = m.Data
	}
	return slices.Concat(parts...)
}
