package exchange

import (
	"fmt"
	"slices"
)

// echoLayouts returns the ways in which g is echo channels of that many columns; of any, for 0.
func echoLayouts(g *stack, cols int) []layout {
	return keep(g.layouts(), func(l layout) bool { return cols == 0 || l.cols == cols })
}

// chooseEchoLayout reads g for an H of that many columns, or 0 without users. Where both ends of g
// could count the scatterers, as in the paper's 16×64×64, it follows --user-axis, or the documented
// format if the rest does. The ranks must not speak against that; unless they confirm it, the note
// names the other reading.
func chooseEchoLayout(g *stack, cols int, documented bool, o Options) (_ layout, note string, _ error) {
	all := echoLayouts(g, cols)
	if len(all) == 0 {
		return layout{}, "", g.unknownLayout("Q×2N×2M, 2N×2M×Q or a cell of 2N×2M matrices")
	}
	along := func(axis string) []layout {
		return keep(all, func(l layout) bool { return axis == "" || l.axis == "" || l.axis == axis })
	}
	if fits := along(o.EchoAxis); len(fits) == 1 {
		return fits[0], "", nil
	}
	if len(all) == 2 && (o.UserAxis != "" || documented) {
		usual, other := all[0], all[1]
		if o.UserAxis == last {
			usual, other = other, usual
		}
		switch confirmed, contested := g.hasRankTwo(usual), g.hasRankTwo(other); {
		case confirmed && !contested:
			return usual, "", nil
		case confirmed || !contested:
			return usual, fmt.Sprintf("%s is read as %s. If it is %s, add --echo-axis %s.", g.selector, usual.asEchoes(), other.asEchoes(), other.axis), nil
		}
	}
	list := ""
	for _, l := range all {
		list += fmt.Sprintf("\n  %-18s %s", "--echo-axis "+l.axis+":", l.asEchoes())
	}
	return layout{}, "", fmt.Errorf("%v. Say which axis counts the targets and clutter sources:%s\n%s", g, list, g.howToName())
}

// hasRankTwo reports whether a corner of the first matrix shows the rank of a point scatterer (11).
// A matrix too small to have a higher rank shows nothing.
func (s *stack) hasRankTwo(l layout) bool {
	const corner, rounding = 8, 1e-5
	trial := *s
	trial.adopt(l)
	if axis := slices.Index(trial.words, scattererWord); axis >= 0 {
		trial.words[axis], l.n = firstWord, 1
	}
	b, err := trial.decode(l, 0, false)
	if err != nil || min(l.rows, l.cols) <= 2 {
		return false
	}
	values, err := b.matrices(0)[0].Block(0, 0, min(l.rows, corner), min(l.cols, corner)).SingularValues()
	return err == nil && values[2] < rounding*values[0]
}
