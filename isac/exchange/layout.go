package exchange

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A layout reads a stack as n matrices of rows×cols. Those of an unpolarized H have one row.
type layout struct {
	n, rows, cols int
	axis          string // that counts the matrices; "" for a cell, a single matrix or named axes
}

func (l layout) polarized() bool { return l.rows > 1 }

func (l layout) antennas() int {
	if l.polarized() {
		return l.cols / 2
	}
	return l.cols
}

func (l layout) asUsers() string {
	kind := "unpolarized"
	if l.polarized() {
		kind = "polarized"
	}
	return fmt.Sprintf("%s, %s, %s", counted(l.n, "user"), counted(l.antennas(), "transmit antenna"), kind)
}

func (l layout) asEchoes() string {
	return fmt.Sprintf("%s, %s, %s", counted(l.n, "scatterer"), counted(l.rows/2, "receive antenna"), counted(l.cols/2, "transmit antenna"))
}

// isRun reports whether s is one array, or a row or column of equally shaped ones.
func (s *stack) isRun() bool {
	return len(squeezed(s.outer, 0)) <= 1 && !slices.Contains(s.ragged, true)
}

// layouts returns the ways in which s is a run of matrices with an even number of rows and columns.
func (s *stack) layouts() (all []layout) {
	switch d := s.dims(0); {
	case s.stated != nil:
		return []layout{*s.stated}
	case !s.isRun():
	case len(d) == 2:
		all = []layout{{len(s.parts), d[0], d[1], ""}}
	case len(d) == 3 && len(s.parts) == 1:
		all = []layout{{d[0], d[1], d[2], first}, {d[2], d[0], d[1], last}}
	}
	return keep(all, func(l layout) bool { return l.rows%2 == 0 && l.cols%2 == 0 })
}

func keep(all []layout, wanted func(layout) bool) []layout {
	return slices.DeleteFunc(slices.Clone(all), func(l layout) bool { return !wanted(l) })
}

// unknownLayout is the error for a stack that has none of the usual layouts.
func (s *stack) unknownLayout(usual string) error {
	pick := ""
	if s.cell {
		pick = s.howToPick() + " "
	}
	return fmt.Errorf("%v, which is none of %s. %s%s", s, usual, pick, s.howToName())
}

// userLayouts returns every way in which h is the users' channels.
func userLayouts(h *stack) []layout {
	if h.stated != nil {
		return h.layouts()
	}
	all := keep(h.layouts(), func(l layout) bool { return l.rows == 2 })
	switch d := h.dims(2); {
	case len(d) > 2 || !h.isRun():
	case h.cell && min(d[0], d[1]) == 1:
		all = append(all, layout{len(h.parts), 1, d[0] * d[1], ""})
	case len(h.parts) == 1:
		all = append(all, layout{d[0], 1, d[1], first}, layout{d[1], 1, d[0], last})
	}
	return all
}

// chooseUserLayout narrows h's layouts by the options and by g, which may be nil. Among several it
// takes one only where the documented format names it, and then returns a note on the other.
func chooseUserLayout(h, g *stack, o Options) (_ layout, note string, _ error) {
	all := userLayouts(h)
	if len(all) == 0 {
		return layout{}, "", h.unknownLayout("K×2×2M, 2×2M×K, a cell of 2×2M matrices, or a plain K×M matrix")
	}
	fits := keep(all, func(l layout) bool {
		return (o.UserAxis == "" || l.axis == "" || l.axis == o.UserAxis) && (o.Ports == "" || l.polarized() == (o.Ports != none))
	})
	if len(fits) == 0 {
		return layout{}, "", fmt.Errorf("%v, which contradicts --user-axis or --ports. It can be read as:%s\n%s", h, userChoices(all), h.howToName())
	}
	if g != nil {
		all = fits
		if fits = keep(fits, func(l layout) bool { return l.polarized() && len(echoLayouts(g, l.cols)) > 0 }); len(fits) == 0 {
			return layout{}, "", mismatch(h, g, all)
		}
	}
	if len(fits) > 1 && fits[0].polarized() && !fits[1].polarized() { // 2×2M: one user, or two?
		switch shape := h.stored.Shape; {
		case h.cell:
			fits = fits[:1]
		case len(shape) == 2 || o.UserAxis == last && shape[0] == 1:
			note, fits = fmt.Sprintf("%s is a plain matrix, and so unpolarized. If it is one polarized user, add --ports adjacent.", h.selector), fits[1:]
		case h.selector == "H" && len(shape) == 3 && shape[0] == 1:
			note, fits = "H is read as K×2×2M. If it is two unpolarized users, add --ports none.", fits[:1]
		}
	}
	if len(fits) == 2 && g == nil && h.selector == "H" && fits[1].polarized() && fits[0].antennas() > 1 && len(h.stored.Shape) == 3 { // 2×2×2M
		note, fits = fmt.Sprintf("H is read as K×2×2M. If it is %s, add --user-axis columns.", fits[1].asUsers()), fits[:1]
	}
	if l := fits[0]; len(fits) == 1 || !l.polarized() && l.n <= l.cols {
		if o.UserAxis == "" && !l.polarized() && l.n == l.cols && l.n > 1 && !h.cell && h.stated == nil {
			note += fmt.Sprintf(" %s is square, and its rows are read as users. If its columns are, add --user-axis columns.", h.selector)
		}
		return l, strings.TrimSpace(note), nil
	}
	return layout{}, "", fmt.Errorf("%v, which can be read in more than one way. Choose:%s\n%s", h, userChoices(fits), h.howToName())
}

// userChoices lists layouts, each behind the flags that select it.
func userChoices(all []layout) (list string) {
	for _, l := range all {
		var flags []string
		if slices.ContainsFunc(all, func(other layout) bool { return other.polarized() != l.polarized() }) {
			flags = append(flags, map[bool]string{true: "--ports adjacent", false: "--ports none"}[l.polarized()])
		}
		if l.axis != "" {
			flags = append(flags, map[string]string{first: "--user-axis rows", last: "--user-axis columns"}[l.axis])
		}
		list += fmt.Sprintf("\n  %-22s %s", cmp.Or(strings.Join(flags, " "), "without them")+":", l.asUsers())
	}
	return list
}

func mismatch(h, g *stack, users []layout) error {
	const leaveOut = "Name the echo channels with --echo-var, or leave them out with --echo-var none."
	if l := users[0]; l.polarized() && g.stated != nil {
		return fmt.Errorf("%v (%s), but %v (%s): the transmit antennas must agree", h, l.asUsers(), g, g.stated.asEchoes())
	} else if l.polarized() {
		return fmt.Errorf("%v (%s), so the echo channels must be Q×2N×%d, 2N×%[3]d×Q or a cell of 2N×%[3]d matrices, for N receive antennas; but %v. %s %s",
			h, l.asUsers(), l.cols, g, leaveOut, g.howToName())
	}
	return fmt.Errorf("%v, an unpolarized channel, which takes no echo channels; but %v. %s", h, g, leaveOut)
}
