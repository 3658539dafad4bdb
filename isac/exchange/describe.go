package exchange

import (
	"fmt"
	"strings"
)

// describe says which variables were read and how, one a line, and then the options that give the
// same reading.
func (r *channelReader) describe(pick selection) string {
	var equal assignments
	for _, s := range r.stacks() {
		equal = append(equal, assignment{s.axesOption, s.axes()})
	}
	if r.Ports == blocks || r.Ports == none && r.userLayout.rows != 1 || r.hasSinglePortUsers() && !r.h.has(antennaPolWord) {
		equal = append(equal, assignment{optPorts, r.Ports}) // the axes do not imply it
	}
	return r.text(messagef("%s\n%s\nRead as %v", r.describeUsers(pick), r.describeEchoes(pick), equal))
}

func (r *channelReader) describeUsers(pick selection) string {
	if r.h == nil {
		return "No users: sensing only"
	}
	l := r.userLayout
	line := fmt.Sprintf("%v: %s", r.h, l.asUsers())
	switch {
	case r.h.has(antennaPolWord):
		line += ", H and V ports on an axis of their own"
	case r.Ports == blocks:
		line += ", H and V ports in two blocks"
	case !l.singlePort:
		line += ", H and V ports adjacent"
	case l.rows == 1 && l.axis != "":
		line += map[string]string{first: ", each row is a user", last: ", each column is a user"}[l.axis]
	}
	if r.hasSinglePortUsers() {
		line += ", one port at each user"
	}
	if r.Conjugate {
		line += ", conjugated"
	}
	return line + r.describeOtherAxes(r.h, pick)
}

func (r *channelReader) describeEchoes(pick selection) string {
	if r.g == nil {
		return "No echo channels: communication only"
	}
	l := r.echoLayout
	antennas := counted(l.antennasOf(l.rows), "receive antenna")
	if r.h == nil {
		antennas += ", " + counted(l.antennas(), "transmit antenna")
	}
	if l.singlePort {
		antennas += ", unpolarized"
	}
	return fmt.Sprintf("%v: %s, %s, %s%s", r.g, counted(r.targets, "target"), counted(l.n-r.targets, "clutter source"), antennas, r.describeOtherAxes(r.g, pick))
}

func (r *channelReader) describeOtherAxes(s *stack, pick selection) (text string) {
	if s.imag != nil {
		text += ", imaginary parts from " + s.imag.selector
	}
	if s.has(pathWord) {
		text += ", " + counted(s.size(pathWord), "path") + " summed"
	}
	switch all := r.size(subcarrierWord); {
	case s.size(subcarrierWord) < all:
		text += ", the same on every subcarrier"
	case s.count(subcarrierWord, pick) < all:
		text += fmt.Sprintf(", %d of %d subcarriers", len(pick[subcarrierWord]), all)
	case s.has(subcarrierWord):
		text += ", " + counted(all, "subcarrier")
	}
	switch all := r.size(drawWord); {
	case s.size(drawWord) < all:
		text += ", the same in every realization"
	case s.has(drawWord) && pick[drawWord] != nil:
		text += fmt.Sprintf(", realization %d of %d", pick[drawWord][0]+1, all)
	case pick[drawWord] == nil && !r.h.isPool() || s.has(drawWord):
		text += ", " + counted(all, "realization")
	}
	return text
}

// axes returns the value of the stack's axes option, or "" for a nil stack.
func (s *stack) axes() string {
	if s == nil {
		return ""
	}
	return strings.Join(s.given, ",")
}

// counted returns "1 user" or "2 users".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// numbered returns "user 3" or "users 3, 5", for indices from 0.
func numbered(noun string, indices []int) string {
	const most = 40
	var numbers []string
	for _, index := range indices[:min(len(indices), most)] {
		numbers = append(numbers, fmt.Sprint(index+1))
	}
	if len(indices) > 1 {
		noun += "s"
	}
	list := noun + " " + strings.Join(numbers, ", ")
	if len(indices) > most {
		list += fmt.Sprintf(" and %d more", len(indices)-most)
	}
	return list
}
