package exchange

import (
	"errors"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// A channelReader holds what is known so far of one file.
type channelReader struct {
	remarks
	Options
	file  *arrayfile.Array
	scope string // the struct that holds H
	ours  bool   // this package wrote H and G

	h, g                   *stack // nil if absent
	userLayout, echoLayout layout
	targets                int
}

// newChannelReader finds the variables, and decides what each of their axes means.
func newChannelReader(file *arrayfile.Array, o Options) (*channelReader, error) {
	r := &channelReader{Options: o.normalized(), file: file}
	for _, step := range []func() error{r.find, r.nameAxes, r.layOutUsers, r.layOutEchoes, r.checkAgreement} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.warnOfOtherReadings()
	return r, nil
}

func (r *channelReader) find() error {
	format, err := formatOf(r.file)
	if err != nil {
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
	if r.h, err = r.open(&userSide, users, r.ImagVar, r.Axes, r.SkipBlocked); err != nil {
		return err
	}
	if r.g, err = r.open(&echoSide, echoes, r.EchoImagVar, r.EchoAxes, false); err != nil {
		return err
	}
	if r.h == nil && r.g == nil {
		return errors.New("the channels are empty: there is nothing to serve")
	}
	r.ours = format != 0 && (users == "H" || users == "")
	return nil
}

// open returns the stack of one side, or nil if it has none.
func (r *channelReader) open(of *side, selector, imag, axes string, emptyIsZero bool) (*stack, error) {
	s, err := selectStack(r.file, selector, of, emptyIsZero)
	switch {
	case err != nil:
		return nil, err
	case s == nil && (imag != "" || axes != ""):
		return nil, messagef("%v and %v need channels, and there are none: select them with %v", of.axesOption, of.imagOption, of.varOption)
	case s == nil:
		return nil, nil
	}
	return s, s.useImag(r.file, completed(r.file, imag), emptyIsZero)
}

// nameAxes gives the axes the words of the options, or those that the file itself states.
func (r *channelReader) nameAxes() error {
	subcarriers, err := readCount(r.file, beside(r.file, r.scope, subcarriersVariable))
	if err != nil || subcarriers < 2 { // the variable is absent, or means something else
		subcarriers = 0
	}
	if !r.ours {
		r.useStatedSubcarriers(subcarriers)
	} else if err := r.useOurLayout(subcarriers > 0); err != nil {
		return err
	}
	if r.h != nil {
		if err := r.h.useAxes(r.Axes, r.Ports); err != nil {
			return err
		}
	}
	if r.g == nil {
		return nil
	}
	return r.g.useAxes(r.EchoAxes, r.Ports)
}

// useOurLayout sets the options for a file that this package wrote.
func (r *channelReader) useOurLayout(wideband bool) error {
	polarized, err := readCount(r.file, "polarized")
	if err != nil {
		return err
	}
	ports := layout{singlePort: polarized == 0}.ports()
	if r.UserAxis == last || r.EchoAxis == last || r.Ports != "" && r.Ports != ports {
		return messagef("polarisac wrote this file, as %v: remove the options that contradict that",
			assignments{{optUserAxis, "rows"}, {optEchoAxis, first}, {optPorts, ports}})
	}
	r.UserAxis, r.EchoAxis, r.Ports = first, first, ports
	if !wideband && ports != none {
		return nil // the shapes decide the rest
	}
	if r.h != nil && r.Axes == "" {
		r.Axes = r.h.documentedAxes(wideband, ports != none || r.file.Has(userPortsVariable))
	}
	if r.g != nil && r.EchoAxes == "" && r.g.selector == "G" {
		r.EchoAxes = r.g.documentedAxes(wideband && len(r.g.inner) == 4, true)
	}
	return nil
}

// useStatedSubcarriers reads the first axis of H and G as subcarriers if a variable of the file gives
// their number, as in a result file, and no usual layout fits.
func (r *channelReader) useStatedSubcarriers(stated int) {
	startsWithThem := func(s *stack) bool { return s != nil && !s.cell && len(s.inner) > 2 && s.inner[0] == stated }
	if h := r.h; startsWithThem(h) && r.Axes == "" {
		if len(userLayouts(h, r.Ports)) > 0 {
			r.warnf("The variable subcarriers equals the first size of %s. If that axis counts subcarriers, say so with %v.", h.selector, optAxes)
		} else if len(h.inner) == 3 || len(h.inner) == 4 && h.inner[2] == 2 {
			r.Axes = h.documentedAxes(true, len(h.inner) == 4)
		}
	}
	if g := r.g; startsWithThem(g) && r.EchoAxes == "" && len(g.inner) == 4 && len(g.layouts(true)) == 0 {
		r.EchoAxes = g.documentedAxes(true, true)
	}
}

// hasSinglePortUsers reports whether users with one port face a polarized array.
func (r *channelReader) hasSinglePortUsers() bool {
	return r.h != nil && !r.userLayout.singlePort && !r.h.has(userPolWord)
}

func (r *channelReader) countTargets(scatterers int) (int, error) {
	targets, name := r.Targets, beside(r.file, r.scope, "T")
	if name != "" {
		sliced := strings.HasSuffix(r.g.selector, ")") || strings.HasSuffix(r.g.selector, "]")
		stored, err := readCount(r.file, name)
		switch {
		case err != nil && targets == 0:
			return 0, messagef("%w. If it is not the number of targets, give that number with %v", err, optTargets)
		case err != nil:
			r.notef("%s is not a count, and was left unused.", name)
		case sliced && targets > 0:
		case sliced:
			targets = stored
			r.notef("The first %d of %s are taken as targets, from the file's %s. If the slice changed that number, use %v.", stored, r.g.selector, name, optTargets)
		case targets > 0 && targets != stored:
			return 0, messagef("%v is %d, but the file's %s is %d", optTargets, targets, name, stored)
		default:
			targets = stored
		}
	} else if targets == 0 {
		return 0, messagef("%v, and there is no variable T. Say with %v how many of its %d matrices are targets, at least 1; the rest are clutter sources", r.g, optTargets, scatterers)
	}
	if targets > scatterers {
		return 0, messagef("there are %d targets, but %v: only %d matrices", targets, r.g, scatterers)
	}
	return targets, nil
}

// stacks returns H and G, or the one that there is.
func (r *channelReader) stacks() []*stack {
	return slices.DeleteFunc([]*stack{r.h, r.g}, func(s *stack) bool { return s == nil })
}

// size returns the number of entries along the axes with that word, in H or G.
func (r *channelReader) size(word string) (n int) {
	for _, s := range r.stacks() {
		n = max(n, s.size(word))
	}
	return n
}

// checkAgreement compares H and G with each other, and with the order of the ports.
func (r *channelReader) checkAgreement() error {
	for _, axis := range [][2]string{{drawWord, "realization"}, {subcarrierWord, "subcarrier"}} {
		if word := axis[0]; r.h.has(word) && r.g.has(word) && r.h.size(word) != r.g.size(word) {
			return messagef("%v, with %s, but %v, with %d", r.h, counted(r.h.size(word), axis[1]), r.g, r.g.size(word))
		}
	}
	if r.Ports == blocks && !slices.ContainsFunc(r.stacks(), (*stack).hasAxisOfPorts) {
		return messagef("%v has no effect: the H and V ports have axes of their own", optPorts.is(blocks))
	}
	return nil
}

// decode reads the selected realizations, subcarriers and users.
func (r *channelReader) decode(pick selection) (d decoded, err error) {
	d = decoded{targets: r.targets, skipBlocked: r.SkipBlocked, pool: r.h.isPool(), echoesVary: r.g.has(subcarrierWord)}
	if r.h != nil {
		if d.h, err = r.h.decode(r.userLayout, pick, r.Ports == blocks); err != nil {
			return d, err
		}
	}
	if r.Conjugate {
		for i, z := range d.h.entries {
			d.h.entries[i] = cmplx.Conj(z)
		}
	}
	if r.g != nil {
		d.g, err = r.g.decode(r.echoLayout, pick, r.Ports == blocks)
	}
	d.draws, d.subcarriers = max(d.h.draws, d.g.draws), max(d.h.subcarriers, d.g.subcarriers)
	return d, err
}
