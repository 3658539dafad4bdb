package exchange

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// An account tells how a file was read.
type account struct{ understood, notes, warnings []string }

// A channelReader holds what is known so far of one file.
type channelReader struct {
	account
	Options
	file  *arrayfile.Array
	scope string // the struct that H stands in
	ours  bool

	h, g                   *stack // nil if absent
	userLayout, echoLayout layout
	targets                int
}

// newChannelReader finds the variables, and settles what each of their axes means.
func newChannelReader(file *arrayfile.Array, o Options) (*channelReader, error) {
	r := &channelReader{Options: o.normalized(), file: file}
	for _, step := range []func() error{r.find, r.layOutUsers, r.layOutEchoes, r.checkAgreement} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.doubt()
	return r, nil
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
	if r.h, err = r.open(&userSide, users, r.ImagVar, r.Axes, r.SkipBlocked); err != nil {
		return err
	}
	if r.g, err = r.open(&echoSide, echoes, r.EchoImagVar, r.EchoAxes, false); err != nil {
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

// open returns the stack of one side, or nil if it has none.
func (r *channelReader) open(of *side, selector, imag, axes string, emptyIsZero bool) (*stack, error) {
	s, err := selectStack(r.file, selector, of, emptyIsZero)
	switch {
	case err != nil:
		return nil, err
	case s == nil && (imag != "" || axes != ""):
		return nil, fmt.Errorf("%s and %s need channels, and there are none: name them with %s", of.axesFlag, of.imagFlag, of.varFlag)
	case s == nil:
		return nil, nil
	}
	if err := s.useImag(r.file, completed(r.file, imag), emptyIsZero); err != nil {
		return nil, err
	}
	return s, s.useAxes(axes, r.Ports)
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

func (r *channelReader) note(note string) {
	if note != "" {
		r.notes = append(r.notes, note)
	}
}

func (r *channelReader) layOutUsers() error {
	if r.h == nil {
		if r.Conjugate || r.Ports == none || r.SkipBlocked {
			return errors.New("--conjugate, --skip-blocked and --ports none are for the users' channels, and there are none")
		}
		return nil
	}
	l, note, err := chooseUserLayout(r.h, r.g, r.Options)
	if err != nil {
		return err
	}
	r.note(note)
	if r.userLayout = l; r.h.stated == nil {
		r.h.adopt(l)
	}
	if r.hasSinglePorts() {
		r.note("Each user's one port is taken as its H port. A scheme that fixes the users at another polarization, as fp does, loses part of the signal.")
	}
	return nil
}

func (r *channelReader) hasSinglePorts() bool {
	return r.userLayout.polarized() && !r.h.has(userPolWord)
}

func (r *channelReader) layOutEchoes() error {
	if r.g == nil {
		if r.Targets > 0 || r.EchoAxis != "" && !r.ours {
			return errors.New("--targets and --echo-axis need echo channels, and there are none: name them with --echo-var")
		}
		r.noteUnused()
		return nil
	}
	o := r.Options
	if r.h != nil && r.h.stated != nil {
		o.UserAxis = userSide.counterEnd(r.h.words)
	}
	l, note, err := chooseEchoLayout(r.g, r.userLayout.cols, r.isDocumented(), o)
	if err != nil {
		return err
	}
	r.note(note)
	if r.echoLayout = l; r.g.stated == nil {
		r.g.adopt(l)
	}
	r.targets, err = r.countTargets(l.n)
	return err
}

// isDocumented reports whether the file follows the format so far: H has its users first, or,
// without users, G is a run of square matrices only if its first axis counts them.
func (r *channelReader) isDocumented() bool {
	if r.h == nil {
		d := r.g.dims(3)
		return d[1] == d[2] && d[0] != d[1]
	}
	return r.userLayout.axis == first || !r.h.cell && len(r.h.stored.Shape) == 3 && r.h.stored.Shape[0] == 1
}

func (r *channelReader) countTargets(scatterers int) (int, error) {
	targets, name := r.Targets, beside(r.file, r.scope, "T")
	if name != "" {
		sliced := strings.HasSuffix(r.g.selector, ")") || strings.HasSuffix(r.g.selector, "]")
		stored, err := readCount(r.file, name)
		switch {
		case err != nil && targets == 0:
			return 0, fmt.Errorf("%w. If it is not the number of targets, give that with --targets", err)
		case err != nil:
			r.notes = append(r.notes, name+" is not a count, and was left unused.")
		case sliced && targets > 0:
		case sliced:
			targets = stored
			r.notes = append(r.notes, fmt.Sprintf("The first %d of %s are taken as targets, from the file's %s. If the slice changed that, add --targets.", stored, r.g.selector, name))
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

// stacks returns H and G, or the one that there is.
func (r *channelReader) stacks() []*stack {
	return slices.DeleteFunc([]*stack{r.h, r.g}, func(s *stack) bool { return s == nil })
}

func (r *channelReader) draws() (n int) {
	for _, s := range r.stacks() {
		n = max(n, s.size(drawWord))
	}
	return n
}

// checkAgreement holds H and G against each other, and against --ports.
func (r *channelReader) checkAgreement() error {
	if r.h != nil && r.g != nil && r.h.has(drawWord) && r.g.has(drawWord) && r.h.size(drawWord) != r.g.size(drawWord) {
		return fmt.Errorf("%v, with %s, but %v, with %d", r.h, counted(r.h.size(drawWord), "draw"), r.g, r.g.size(drawWord))
	}
	if r.Ports == blocks && !slices.ContainsFunc(r.stacks(), (*stack).hasAxisOfPorts) {
		return errors.New("--ports blocks has no effect: the H and V ports have axes of their own")
	}
	return nil
}

// decode reads one draw, counted from 0, or arrayfile.All of them.
func (r *channelReader) decode(draw int) (c channels, err error) {
	c = channels{draws: 1, targets: r.targets, skipBlocked: r.SkipBlocked}
	if draw == arrayfile.All {
		c.draws = r.draws()
	}
	if r.h != nil {
		if c.h, err = r.h.decode(r.userLayout, draw, r.Ports == blocks); err != nil {
			return c, err
		}
	}
	if r.Conjugate {
		for i, z := range c.h.entries {
			c.h.entries[i] = cmplx.Conj(z)
		}
	}
	if r.g != nil {
		c.g, err = r.g.decode(r.echoLayout, draw, r.Ports == blocks)
	}
	r.understood = []string{r.describeUsers(draw), r.describeEchoes(draw), "Read as " + strings.Join(r.equalOptions().args(), " ")}
	return c, err
}
