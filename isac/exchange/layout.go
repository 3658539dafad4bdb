package exchange

import (
	"fmt"
	"slices"
)

// A layout reads a stack as n matrices of rows×cols. A user's matrix has a row for each of its ports.
type layout struct {
	n, rows, cols int
	axis          string // the end that counts the matrices; "" for a cell, a single matrix or named axes
	singlePort    bool   // each antenna of the base station has one port, and not an H and a V port
}

// antennasOf returns the number of antennas that have that many ports in all.
func (l layout) antennasOf(ports int) int {
	if l.singlePort {
		return ports
	}
	return ports / 2
}

func (l layout) antennas() int { return l.antennasOf(l.cols) }

func (l layout) asUsers() string {
	kind := "polarized"
	if l.singlePort && l.rows == 1 {
		kind = "unpolarized"
	} else if l.singlePort {
		kind = "two ports at each user and one at each antenna"
	}
	return fmt.Sprintf("%s, %s, %s", counted(l.n, "user"), counted(l.antennas(), "transmit antenna"), kind)
}

func (l layout) asEchoes() string {
	return fmt.Sprintf("%s, %s, %s", counted(l.n, "scatterer"), counted(l.antennasOf(l.rows), "receive antenna"), counted(l.antennas(), "transmit antenna"))
}

// hasWholeAntennas reports whether the rows and the columns can be divided into antennas.
func (l layout) hasWholeAntennas() bool { return l.singlePort || l.rows%2 == 0 && l.cols%2 == 0 }

// isList reports whether s is one array, or a row or column of equally shaped arrays.
func (s *stack) isList() bool {
	return len(squeezed(s.outer, 0)) <= 1 && !slices.Contains(s.ragged, true)
}

// layouts returns the ways in which the shape of s is a list of matrices. A matrix of single-port
// antennas may have one row or one column, and those axes may be missing.
func (s *stack) layouts(singlePort bool) (all []layout) {
	switch d := s.dims(0); {
	case !s.isList():
	case len(d) == 3 && len(s.parts) == 1:
		all = []layout{{d[0], d[1], d[2], first, singlePort}, {d[2], d[0], d[1], last, singlePort}}
	case len(d) == 2 && singlePort && len(s.parts) == 1 && len(s.inner) == 3 && s.inner[1] == 1: // Q×1×M
		all = []layout{{d[0], 1, d[1], first, true}, {d[1], d[0], 1, last, true}}
	case len(d) == 2 || len(d) < 2 && singlePort:
		d = s.dims(2)
		all = []layout{{len(s.parts), d[0], d[1], "", singlePort}}
	}
	return keep(all, layout.hasWholeAntennas)
}

func keep(all []layout, wanted func(layout) bool) []layout {
	return slices.DeleteFunc(slices.Clone(all), func(l layout) bool { return !wanted(l) })
}

// unknownLayout is the error for a stack that has none of the usual layouts.
func (s *stack) unknownLayout(usual error) error {
	if s.cell {
		return messagef("%v, which is none of %v. %v %v", s, usual, s.howToPick(), s.howToName())
	}
	return messagef("%v, which is none of %v. %v", s, usual, s.howToName())
}

// userLayouts returns every way in which h is the users' channels, the polarized ways first.
func userLayouts(h *stack, ports string) []layout {
	if h.stated != nil {
		return []layout{*h.stated}
	}
	twoRows := func(l layout) bool { return l.rows == 2 }
	all := keep(h.layouts(false), twoRows)
	switch d := h.dims(2); {
	case !h.isList():
	case len(d) == 2 && h.cell && min(d[0], d[1]) == 1:
		all = append(all, layout{len(h.parts), 1, d[0] * d[1], "", true})
	case len(d) == 2 && len(h.parts) == 1:
		all = append(all, layout{d[0], 1, d[1], first, true}, layout{d[1], 1, d[0], last, true})
	case ports == none:
		all = append(all, keep(h.layouts(true), twoRows)...)
	}
	return all
}

// layOutUsers chooses among the layouts of H, by the options and by the shape of G. If several
// remain, it takes one only if that is the documented format, and mentions the other.
func (r *channelReader) layOutUsers() error {
	h := r.h
	if h == nil {
		if r.Conjugate || r.SkipBlocked {
			return messagef("%v and %v apply to the users' channels, and there are none", optConjugate, optSkipBlocked)
		}
		return nil
	}
	all := userLayouts(h, r.Ports)
	if len(all) == 0 {
		return h.unknownLayout(messagef("K×2×2M, 2×2M×K, a cell of 2×2M matrices, or a plain K×M matrix"))
	}
	fits := keep(all, func(l layout) bool {
		return (r.UserAxis == "" || l.axis == "" || l.axis == r.UserAxis) && (r.Ports == "" || l.singlePort == (r.Ports == none))
	})
	if len(fits) == 0 {
		return messagef("%v, which contradicts %v or %v. It can be read as:%v\n%v", h, optUserAxis, optPorts, userChoices(all), h.howToName())
	}
	if r.g != nil {
		all = fits
		if fits = keep(fits, func(l layout) bool { return len(echoLayouts(r.g, l)) > 0 }); len(fits) == 0 {
			return mismatch(h, r.g, all[0])
		}
	}
	fits = r.preferDocumented(fits)
	l := fits[0]
	if len(fits) > 1 && (l.rows > 1 || l.n > l.cols) {
		return messagef("%v, which can be read in more than one way. Choose:%v\n%v", h, userChoices(fits), h.howToName())
	}
	if r.UserAxis == "" && l.rows == 1 && l.n == l.cols && l.n > 1 && !h.cell && h.stated == nil {
		r.notef("%s is square, and its rows are read as users. If its columns are the users, use %v.", h.selector, optUserAxis.is("columns"))
	}
	if r.userLayout = l; h.stated == nil {
		h.adopt(l)
	}
	if r.hasSinglePortUsers() {
		r.notef("Each user's one port is taken as its H port. A scheme that fixes the users at another polarization, as fp does, loses part of the signal.")
	}
	return nil
}

// preferDocumented decides the two cases in which the documented shapes fit a second reading.
func (r *channelReader) preferDocumented(fits []layout) []layout {
	h, shape := r.h, r.h.stored.Shape
	if len(fits) > 1 && !fits[0].singlePort && fits[1].singlePort { // 2×2M: one polarized user, or two unpolarized users
		switch {
		case h.cell || r.g != nil && len(shape) == 3 && shape[0] == 1:
			return fits[:1]
		case r.g != nil:
			r.warnf("%s is read as %s. If it is %s, use %v.", h.selector, fits[0].asUsers(), fits[1].asUsers(), optPorts.is(none))
			return fits[:1]
		case len(shape) == 2 || r.UserAxis == last && shape[0] == 1:
			r.notef("%s is a plain matrix, and so unpolarized. If it is one polarized user, use %v.", h.selector, optPorts.is(adjacent))
			return fits[1:]
		case h.selector == "H" && len(shape) == 3 && shape[0] == 1:
			r.notef("H is read as K×2×2M. If it is two unpolarized users, use %v.", optPorts.is(none))
			return fits[:1]
		}
	}
	if len(fits) == 2 && r.g == nil && h.selector == "H" && !fits[1].singlePort && fits[0].antennas() > 1 && len(shape) == 3 { // 2×2×2M
		r.notef("H is read as K×2×2M. If it is %s, use %v.", fits[1].asUsers(), optUserAxis.is("columns"))
		return fits[:1]
	}
	return fits
}

// userChoices lists layouts, each after the options that select it.
func userChoices(all []layout) error {
	list := messagef("")
	for _, l := range all {
		var choice assignments
		if slices.ContainsFunc(all, func(other layout) bool { return other.singlePort != l.singlePort }) {
			choice = optPorts.is(l.ports())
		}
		if l.axis != "" {
			choice = append(choice, assignment{optUserAxis, map[string]string{first: "rows", last: "columns"}[l.axis]})
		}
		label := messagef("without them:")
		if choice != nil {
			label = messagef("%v:", choice)
		}
		list = messagef("%v\n  %-22v %s", list, label, l.asUsers())
	}
	return list
}

// ports returns the value of Options.Ports for the layout, with adjacent ports if there are two.
func (l layout) ports() string {
	if l.singlePort {
		return none
	}
	return adjacent
}

// mismatch is the error for echo channels g that do not fit the users' channels h, read as l.
func mismatch(h, g *stack, l layout) error {
	switch {
	case g.stated != nil && g.stated.cols != l.cols:
		return messagef("%v (%s), but %v, with %d transmit ports and not %d: the transmit antennas must agree", h, l.asUsers(), g, g.stated.cols, l.cols)
	case g.stated != nil && l.singlePort:
		return messagef("%v (%s), but %v has H and V ports (%s). If the users' array has them too, say so with %v or an axis antenna-pol",
			h, l.asUsers(), g.selector, g.stated.asEchoes(), optPorts)
	case g.stated != nil:
		return messagef("%v (%s), but %v, with an odd number of receive ports. If each antenna has one port, use %v", h, l.asUsers(), g, optPorts.is(none))
	}
	rows := "2N"
	if l.singlePort {
		rows = "N"
	}
	return messagef("%v (%s), so the echo channels must be Q×%s×%d, %[3]s×%[4]d×Q or a cell of %[3]s×%[4]d matrices, for N receive antennas; but %v. "+
		"Select the echo channels with %v, or leave them out with %v. %v", h, l.asUsers(), rows, l.cols, g, optEchoVar, optEchoVar.is(none), g.howToName())
}
