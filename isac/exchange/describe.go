package exchange

import (
	"fmt"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

func (r *channelReader) describeUsers(draw int) string {
	if r.h == nil {
		return "No users: sensing only"
	}
	l := r.userLayout
	line := fmt.Sprintf("%v: %s", r.h, l.asUsers())
	switch {
	case r.h.has(antennaPolWord):
		line += ", H and V ports on an axis of their own"
	case l.polarized():
		line += map[bool]string{true: ", H and V ports in two blocks", false: ", H and V ports adjacent"}[r.Ports == blocks]
	case l.axis != "":
		line += map[string]string{first: ", a row is a user", last: ", a column is a user"}[l.axis]
	}
	if r.hasSinglePorts() {
		line += ", one port a user"
	}
	if r.Conjugate {
		line += ", conjugated"
	}
	return line + r.describeOtherAxes(r.h, draw)
}

func (r *channelReader) describeEchoes(draw int) string {
	if r.g == nil {
		return "No echo channels: communication only"
	}
	l := r.echoLayout
	antennas := counted(l.rows/2, "receive antenna")
	if r.h == nil {
		antennas += ", " + counted(l.cols/2, "transmit antenna")
	}
	return fmt.Sprintf("%v: %s, %s, %s%s", r.g, counted(r.targets, "target"), counted(l.n-r.targets, "clutter source"), antennas, r.describeOtherAxes(r.g, draw))
}

func (r *channelReader) describeOtherAxes(s *stack, draw int) (text string) {
	if s.imag != nil {
		text += ", imaginary parts from " + s.imag.selector
	}
	if s.has(pathWord) {
		text += ", " + counted(s.size(pathWord), "path") + " summed"
	}
	switch draws := r.draws(); {
	case s.size(drawWord) < draws:
		text += ", the same in every draw"
	case draw == arrayfile.All:
		text += ", " + counted(draws, "draw")
	case s.has(drawWord):
		text += fmt.Sprintf(", draw %d of %d", draw+1, draws)
	}
	return text
}

// equalOptions returns the axes of the reading, and the order of ports if they do not imply it.
func (r *channelReader) equalOptions() Options {
	o := Options{Axes: r.h.axes(), EchoAxes: r.g.axes()}
	if r.Ports == blocks || r.hasSinglePorts() && !r.h.has(antennaPolWord) {
		o.Ports = r.Ports
	}
	return o
}

// axes returns the value of the axes flag; "" for no stack.
func (s *stack) axes() string {
	if s == nil {
		return ""
	}
	return strings.Join(s.given, ",")
}
