package exchange

import (
	"cmp"
	"slices"
	"strings"
)

// Options say how to read a channel file whose shapes do not decide it. The zero value reads the
// variables H, G and T. Each field's flag in the command isac stands in parentheses.
type Options struct {
	// Var (--var) selects the users' channels. It is a variable, a cell element "H_total{2}", a
	// struct field "run.H", a field of every element "user{:}.channel", every name that matches
	// "snap_*.H", or a slice as in MATLAB, "H([1 3],:,1)", or as in NumPy, "H[0]". An HDF5 group is a
	// struct. "none" leaves the users out. Default: H, or else the file's only array.
	Var string

	// EchoVar (--echo-var) selects the echo channels in the same way. "none" leaves them out, which
	// gives a problem without sensing. Default: the G beside H.
	EchoVar string

	// UserAxis (--user-axis) is "rows" or "first" if the first axis counts the users, and
	// "columns" or "last" if the last axis does. Columns are transposed, not conjugated.
	UserAxis string

	// EchoAxis (--echo-axis) is the same for the axis that counts the targets and clutter sources.
	EchoAxis string

	// Ports (--ports) is the order of the base station's ports in H and G. It is "adjacent" for
	// H₁ V₁ H₂ V₂ …, as in (8); "blocks" for H₁ H₂ … V₁ V₂ …; or "none" if each antenna has one port.
	// Default: "adjacent" for a polarized H, and "none" for a plain K×M matrix.
	Ports string

	// Targets (--targets) is the number of targets, for a file that has G but no variable T.
	Targets int

	// Conjugate (--conjugate) is for a file that holds the h of y = hᴴx. It does not change G.
	Conjugate bool

	// Axes (--axes) says what each axis of the users' array holds, such as "draw,antenna,user". It has
	// a word for every axis, or for every axis that is longer than 1. A cell adds a first axis.
	//
	//	user, antenna          counts the users, or the transmit antennas
	//	pool                   counts candidate users, of which each realization takes Users
	//	user-pol, antenna-pol  holds the H and the V port at that end
	//	subcarrier             counts channels that share their polarizations
	//	draw                   counts channel realizations, such as snapshots
	//	path                   is summed
	//	part                   holds the real and the imaginary part
	//	first                  is read only at its first entry
	//
	// Axes with the same word are counted together, the last one fastest. If there is no antenna-pol,
	// but user-pol or Ports makes the array polarized, the axis antenna holds both ports of every
	// antenna. Without user-pol, each user has one port, H.
	Axes string

	// EchoAxes (--echo-axes) is the same for the echo channels, with scatterer, rx-antenna and rx-pol
	// in place of user and user-pol. Without an axis draw or subcarrier, the echo channels are the
	// same in every realization or on every subcarrier.
	EchoAxes string

	// Draw (--draw) is the realization that [ReadChannel] reads, counted from 1. Default: 1.
	Draw int

	// ImagVar (--imag-var) and EchoImagVar (--echo-imag-var) select the imaginary parts, if Var and
	// EchoVar hold only the real parts.
	ImagVar, EchoImagVar string

	// SkipBlocked (--skip-blocked) leaves out users whose channel is zero or empty. From a pool, other
	// users are taken in their place.
	SkipBlocked bool

	// Users (--users) is the number of distinct users to take from an axis pool. Without such an axis
	// it has no effect. Default: 8, or the whole pool if that is smaller.
	Users int

	// Seed (--seed) decides which users [ReadChannel] takes from an axis pool. With the same seed, a
	// larger Users keeps the users of a smaller one.
	Seed uint64

	// Subcarriers (--subcarriers) is the number S of subcarriers to read from an axis subcarrier. They
	// are the middle subcarriers of S equal parts of that axis. Default: all.
	Subcarriers int

	// NameFlags makes notes, warnings and the description of the reading name the flags of the command
	// isac, such as --axes, in place of these fields.
	NameFlags bool
}

const (
	first    = "first"
	last     = "last"
	none     = "none"
	adjacent = "adjacent"
	blocks   = "blocks"
)

// Validate returns an [isac.SettingError] for the first option that has a wrong value or contradicts
// another option.
func (o Options) Validate() error {
	ends := []string{"rows", "columns", first, last}
	for _, word := range []struct {
		assignment
		choices []string
	}{{assignment{optUserAxis, o.UserAxis}, ends}, {assignment{optEchoAxis, o.EchoAxis}, ends}, {assignment{optPorts, o.Ports}, []string{adjacent, blocks, none}}} {
		if word.value != "" && !slices.Contains(word.choices, word.value) {
			return messagef("%v is %q: choose from %s", word.option, word.value, strings.Join(word.choices, ", "))
		}
	}
	for _, count := range []struct {
		option
		value int
	}{{optTargets, o.Targets}, {optUsers, o.Users}, {optSubcarriers, o.Subcarriers}} {
		if count.value < 0 {
			return messagef("%v is %d: it must not be negative", count.option, count.value)
		}
	}
	if o.Draw < 0 {
		return messagef("%v is %d: realizations are counted from 1", optDraw, o.Draw)
	}
	o = o.normalized()
	return cmp.Or(userSide.validate(o.Axes, o.UserAxis, o.Ports), echoSide.validate(o.EchoAxes, o.EchoAxis, o.Ports))
}

// validate compares the words for the side's axes with the end that counts its matrices, and with
// the order of the ports.
func (s *side) validate(axes, end, ports string) error {
	words, err := s.parse(axes)
	if named := s.counterEnd(words); end != "" && named != "" && named != end {
		return messagef("%v contradicts %v", s.endOption, s.axesOption.is(axes))
	}
	if ports == none && slices.ContainsFunc(words, holdsArrayPorts) {
		return messagef("%v contradicts %v. To keep only the H ports, give their axis the word first", optPorts.is(none), s.axesOption.is(axes))
	}
	return err
}

// normalized has one name for each end, and no spaces around the selectors.
func (o Options) normalized() Options {
	ends := strings.NewReplacer("rows", first, "columns", last)
	o.UserAxis, o.EchoAxis = ends.Replace(o.UserAxis), ends.Replace(o.EchoAxis)
	o.Var, o.EchoVar = strings.TrimSpace(o.Var), strings.TrimSpace(o.EchoVar)
	o.ImagVar, o.EchoImagVar = strings.TrimSpace(o.ImagVar), strings.TrimSpace(o.EchoImagVar)
	return o
}
