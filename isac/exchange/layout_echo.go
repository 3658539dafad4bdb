package exchange

// echoLayouts returns the ways in which g holds echo channels for the transmit array of users.
// If users has no columns, any number of antennas fits.
func echoLayouts(g *stack, users layout) []layout {
	all := g.layouts(users.singlePort)
	if g.stated != nil { // the words may leave open how many ports an antenna has
		l := *g.stated
		l.singlePort = l.singlePort && users.singlePort
		all = keep([]layout{l}, func(l layout) bool { return l.singlePort == users.singlePort && l.hasWholeAntennas() })
	}
	return keep(all, func(l layout) bool { return users.cols == 0 || l.cols == users.cols })
}

// layOutEchoes chooses among the layouts of G, and finds the number of targets.
func (r *channelReader) layOutEchoes() (err error) {
	if r.g == nil {
		if r.Targets > 0 || r.EchoAxis != "" && !r.ours {
			return messagef("%v and %v need echo channels, and there are none: select them with %v", optTargets, optEchoAxis, optEchoVar)
		}
		r.noteUnused()
		return nil
	}
	if r.echoLayout, err = r.chooseEchoLayout(); err != nil {
		return err
	}
	if r.g.stated == nil {
		r.g.adopt(r.echoLayout)
	}
	r.targets, err = r.countTargets(r.echoLayout.n)
	return err
}

// chooseEchoLayout decides which end of G counts the scatterers. If both ends could, as in the
// paper's 16×64×64, it takes the end that counts the users, unless the ranks of the matrices point to
// the other end. If the ranks do not confirm the choice, a note mentions the other reading.
func (r *channelReader) chooseEchoLayout() (layout, error) {
	g, users, userEnd := r.g, r.userLayout, r.UserAxis
	if r.h == nil {
		users.singlePort = r.Ports == none
	} else if r.h.stated != nil {
		userEnd = userSide.counterEnd(r.h.words)
	} else if userEnd == "" && users.rows == 1 {
		userEnd = users.axis
	}
	all := echoLayouts(g, users)
	if len(all) == 0 {
		return layout{}, g.unknownLayout(messagef("Q×2N×2M, 2N×2M×Q, a cell of 2N×2M matrices, or, with %v, the same shapes with N and M", optPorts.is(none)))
	}
	if fits := keep(all, func(l layout) bool { return r.EchoAxis == "" || l.axis == "" || l.axis == r.EchoAxis }); len(fits) == 1 {
		return fits[0], nil
	}
	if len(all) == 2 && (userEnd != "" || r.isDocumented()) {
		usual, other := all[0], all[1]
		if userEnd == last {
			usual, other = other, usual
		}
		switch confirmed, contested := g.hasPointRank(usual), g.hasPointRank(other); {
		case confirmed && !contested:
			return usual, nil
		case confirmed || !contested:
			r.notef("%s is read as %s. If it is %s, use %v.", g.selector, usual.asEchoes(), other.asEchoes(), optEchoAxis.is(other.axis))
			return usual, nil
		}
	}
	list := messagef("")
	for _, l := range all {
		list = messagef("%v\n  %-18v %s", list, messagef("%v:", optEchoAxis.is(l.axis)), l.asEchoes())
	}
	return layout{}, messagef("%v. Say which axis counts the targets and clutter sources:%v\n%v", g, list, g.howToName())
}

// isDocumented reports whether the file follows the documented format so far: H has its users first,
// or, without users, G is a list of square matrices only if its first axis counts them.
func (r *channelReader) isDocumented() bool {
	if r.h == nil {
		d := r.g.dims(3)
		return d[1] == d[2] && d[0] != d[1]
	}
	return r.userLayout.axis == first || !r.h.cell && len(r.h.stored.Shape) == 3 && r.h.stored.Shape[0] == 1
}

// hasPointRank reports whether a corner of the first matrix has the rank of a point scatterer: 2 as
// in (11), or 1 between single-port arrays. It is false for a matrix too small to have a higher rank.
func (s *stack) hasPointRank(l layout) bool {
	const corner, rounding = 8, 1e-5
	rank := 2
	if l.singlePort {
		rank = 1
	}
	if min(l.rows, l.cols) <= rank {
		return false
	}
	trial := *s
	trial.adopt(l)
	b, err := trial.decode(l, selection{scattererWord: {0}}, false)
	if err != nil {
		return false
	}
	values, err := b.matrix(0, 0, 0).Block(0, 0, min(l.rows, corner), min(l.cols, corner)).SingularValues()
	return err == nil && values[rank] < rounding*values[0]
}
