package exchange

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Options say how to read a channel file where its shapes do not. The zero value reads the
// variables H, G and T.
type Options struct {
	// Var (--var) selects the users' channels: a variable, a cell element "H_total{2}", a struct
	// field "run.H", that of every element "user{:}.channel", or a slice as in MATLAB, "H([1 3],:,1)",
	// or as in NumPy, "H[0]". An HDF5 group is a struct. The default is H, or else the file's only
	// array. "none" leaves the users out.
	Var string

	// EchoVar (--echo-var) selects the echo channels likewise. The default is the G beside H.
	// "none" makes the job communication only.
	EchoVar string

	// UserAxis (--user-axis) is "rows" or "first" if the first axis counts the users, and
	// "columns" or "last" if the last one does. Columns are transposed, not conjugated.
	UserAxis string

	// EchoAxis (--echo-axis) is the same for the axis that counts the targets and clutter sources.
	EchoAxis string

	// Ports (--ports) is the order of the base station's ports in H and G: "adjacent" for
	// H₁ V₁ H₂ V₂ …, as in (8) and the default; "blocks" for H₁ H₂ … V₁ V₂ …; "none" for an
	// unpolarized channel.
	Ports string

	// Targets (--targets) is T, for a file that has G without it.
	Targets int

	// Conjugate (--conjugate) is for a file that holds the h of y = hᴴx. It leaves G alone.
	Conjugate bool

	// Axes (--axes) says what each axis of the users' array holds, such as "draw,antenna,user". It has
	// a word for every axis, or for each that is longer than 1. A cell of arrays adds a first axis.
	//
	//	user, antenna          counts the users, or the transmit antennas
	//	user-pol, antenna-pol  holds H and V at that end
	//	path                   is summed
	//	part                   holds the real and the imaginary part
	//	draw                   counts realizations, such as snapshots or subcarriers
	//	first                  is left at its first entry
	//
	// Axes of one name are counted together, the last fastest. With user-pol or Ports, and no
	// antenna-pol, the axis antenna holds both ports of every antenna. Without user-pol, each user
	// of a polarized array has one port, H.
	Axes string

	// EchoAxes (--echo-axes) is the same for the echo channels, with scatterer, rx-antenna and rx-pol
	// in place of user and user-pol. Without a draw axis, every draw has the same echoes.
	EchoAxes string

	// Draw (--draw) is the realization that [ReadChannel] reads, counted from 1. The default is 1.
	Draw int

	// ImagVar (--imag-var) and EchoImagVar (--echo-imag-var) select the imaginary parts, where Var and
	// EchoVar hold only the real ones.
	ImagVar, EchoImagVar string

	// SkipBlocked (--skip-blocked) leaves out users whose channel is zero or empty.
	SkipBlocked bool
}

const (
	first  = "first"
	last   = "last"
	none   = "none"
	blocks = "blocks"
)

// Validate reports the first option that has none of its values, or contradicts another.
func (o Options) Validate() error {
	axes := []string{"rows", "columns", first, last}
	for _, option := range []struct {
		flag, value string
		choices     []string
	}{{"user-axis", o.UserAxis, axes}, {"echo-axis", o.EchoAxis, axes}, {"ports", o.Ports, []string{"adjacent", blocks, none}}} {
		if option.value != "" && !slices.Contains(option.choices, option.value) {
			return fmt.Errorf("--%s is %q: choose from %s", option.flag, option.value, strings.Join(option.choices, ", "))
		}
	}
	if o.Targets < 0 {
		return fmt.Errorf("--targets is %d: it must not be negative", o.Targets)
	}
	if o.Draw < 0 {
		return fmt.Errorf("--draw is %d: the draws are counted from 1", o.Draw)
	}
	o = o.normalized()
	return cmp.Or(userSide.validate(o.Axes, "--user-axis", o.UserAxis, o.Ports), echoSide.validate(o.EchoAxes, "--echo-axis", o.EchoAxis, o.Ports))
}

// validate holds the side's axes against the flag that names the counting end, and against --ports.
func (s *side) validate(axes, endFlag, end, ports string) error {
	words, err := s.parse(axes)
	if named := s.counterEnd(words); end != "" && named != "" && named != end {
		return fmt.Errorf("%s contradicts %s %s", endFlag, s.axesFlag, axes)
	}
	if ports == none && slices.ContainsFunc(words, func(word string) bool { return strings.HasSuffix(word, "-pol") }) {
		return fmt.Errorf("--ports none contradicts %s %s. To keep only the H ports, call their axis first", s.axesFlag, axes)
	}
	return err
}

// args returns the flags of "isac solve" that give these options, unquoted.
func (o Options) args() (args []string) {
	number := func(n int) string {
		if n == 0 {
			return ""
		}
		return strconv.Itoa(n)
	}
	for _, flag := range [][2]string{
		{"--var", o.Var}, {"--imag-var", o.ImagVar}, {"--axes", o.Axes}, {"--user-axis", o.UserAxis},
		{"--echo-var", o.EchoVar}, {"--echo-imag-var", o.EchoImagVar}, {"--echo-axes", o.EchoAxes}, {"--echo-axis", o.EchoAxis},
		{"--ports", o.Ports}, {"--targets", number(o.Targets)}, {"--draw", number(o.Draw)},
	} {
		if flag[1] != "" {
			args = append(args, flag[:]...)
		}
	}
	if o.Conjugate {
		args = append(args, "--conjugate")
	}
	if o.SkipBlocked {
		args = append(args, "--skip-blocked")
	}
	return args
}

// normalized has one name for each axis.
func (o Options) normalized() Options {
	axes := strings.NewReplacer("rows", first, "columns", last)
	o.UserAxis, o.EchoAxis = axes.Replace(o.UserAxis), axes.Replace(o.EchoAxis)
	o.Var, o.EchoVar = strings.TrimSpace(o.Var), strings.TrimSpace(o.EchoVar)
	o.ImagVar, o.EchoImagVar = strings.TrimSpace(o.ImagVar), strings.TrimSpace(o.EchoImagVar)
	return o
}
