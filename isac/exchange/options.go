package exchange

import (
	"fmt"
	"slices"
	"strings"
)

// Options say how to read a channel file where its shapes do not. The zero value reads the
// variables H, G and T.
type Options struct {
	// Var (--var) selects the users' channels: a variable, a cell element "H_total{2}", a struct
	// field "run.H", or a slice as in MATLAB, "H(:,:,1)", or as in NumPy, "H[0]". The default is H,
	// or else the file's only array. "none" leaves the users out.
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
}

const (
	first  = "first"
	last   = "last"
	none   = "none"
	blocks = "blocks"
)

// Validate reports the first option that has none of its values.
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
	return nil
}

// normalized has one name for each axis.
func (o Options) normalized() Options {
	axes := strings.NewReplacer("rows", first, "columns", last)
	o.UserAxis, o.EchoAxis = axes.Replace(o.UserAxis), axes.Replace(o.EchoAxis)
	o.Var, o.EchoVar = strings.TrimSpace(o.Var), strings.TrimSpace(o.EchoVar)
	return o
}
