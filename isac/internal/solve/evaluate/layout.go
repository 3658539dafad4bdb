package evaluate

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Layout places the ports and chains of one array: all H ports, then all V ports, each padded.
// Under Fixed wiring there is one port an antenna.
type Layout struct {
	Wiring   Wiring
	Antennas int
}

func (a Layout) branches() int {
	if a.Wiring == Fixed {
		return 1
	}
	return 2
}

func (a Layout) portWidth() int { return a.branches() * kernel.Pad(a.Antennas) }

// width is the padded length of a beam or filter.
func (a Layout) width() int {
	if a.Wiring == Separate {
		return a.portWidth()
	}
	return kernel.Pad(a.Antennas)
}

// Chains returns the number of RF chains.
func (a Layout) Chains() int {
	if a.Wiring == Separate {
		return 2 * a.Antennas
	}
	return a.Antennas
}

// Column returns where a chain, counted antenna by antenna, lies in a beam or filter.
func (a Layout) Column(chain int) int {
	if a.Wiring == Separate {
		return chain%2*kernel.Pad(a.Antennas) + chain/2
	}
	return chain
}

// used is the length of a beam or filter up to its last chain.
func (a Layout) used() int { return a.Column(a.Chains()-1) + 1 }

// Elements returns the antenna of each chain.
func (a Layout) Elements() []int {
	elements := make([]int, a.Chains())
	for chain := range elements {
		elements[chain] = chain * a.Antennas / len(elements)
	}
	return elements
}

// overPorts visits a vector that has each antenna's H and V entry adjacent, port by port.
func (a Layout) overPorts(vector []complex128, fixed [2]float64, visit func(port int, z complex128)) {
	for i := range a.Antennas {
		h, v := vector[2*i], vector[2*i+1]
		if a.Wiring == Fixed {
			visit(i, num.Scaled(h, fixed[0])+num.Scaled(v, fixed[1]))
			continue
		}
		visit(i, h)
		visit(kernel.Pad(a.Antennas)+i, v)
	}
}
