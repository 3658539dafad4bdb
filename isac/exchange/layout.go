package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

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

// userLayouts returns every way in which h is the users' channels.
func userLayouts(h *stack) []layout {
	all := keep(h.layouts(), func(l layout) bool { return l.rows == 2 })
	switch d := h.dims(2); {
	case len(d) > 2:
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
		return layout{}, "", errors.New(strings.TrimSpace(fmt.Sprintf(
			"%v, which is none of K×2×2M, 2×2M×K, a cell of 2×2M matrices, or a plain K×M matrix. %s", h, h.howToMend())))
	}
	fits := keep(all, func(l layout) bool {
		return (o.UserAxis == "" || l.axis == "" || l.axis == o.UserAxis) && (o.Ports == "" || l.polarized() == (o.Ports != none))
	})
	if len(fits) == 0 {
		return layout{}, "", fmt.Errorf("%v, which contradicts --user-axis or --ports. It can be read as:%s", h, userChoices(all))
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
		if o.UserAxis == "" && !l.polarized() && l.n == l.cols && l.n > 1 && !h.cell {
			note += fmt.Sprintf(" %s is square, and its rows are read as users. If its columns are, add --user-axis columns.", h.selector)
		}
		return l, strings.TrimSpace(note), nil
	}
	return layout{}, "", fmt.Errorf("%v, which can be read in more than one way. Choose:%s", h, userChoices(fits))
}

// howToMend advises on users' channels of no known layout. A slice of transposed matrices would be
// read, wrongly, as an unpolarized channel.
func (s *stack) howToMend() string {
	d := s.dims(0)
	switch plain := !s.cell && len(d) == 3 && len(s.stored.Shape) == 3; {
	case s.cell && len(d) == 2 && d[1] == 2 && d[0]%2 == 0:
		return "If each matrix is 2M×2, transpose them before saving. Otherwise: " + s.howToPick()
	case plain && d[1] == 2 && d[0]%2 == 0:
		return "If it is 2M×2×K, save permute(H, [3 2 1]) in MATLAB, or H.T in NumPy. Otherwise: " + s.howToPick()
	case plain && d[2] == 2 && d[1]%2 == 0:
		return "If it is K×2M×2, save permute(H, [1 3 2]) in MATLAB, or H.swapaxes(1, 2) in NumPy. Otherwise: " + s.howToPick()
	}
	return s.howToPick()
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
	if l := users[0]; l.polarized() {
		return fmt.Errorf("%v (%s), so the echo channels must be Q×2N×%d, 2N×%[3]d×Q or a cell of 2N×%[3]d matrices, for N receive antennas; but %v. %s",
			h, l.asUsers(), l.cols, g, cmp.Or(g.howToPick(), leaveOut))
	}
	return fmt.Errorf("%v, an unpolarized channel, which takes no echo channels; but %v. %s", h, g, leaveOut)
}
