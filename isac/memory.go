package isac

import (
	"fmt"

	"example.com/polarisac/isac/internal/settings/catalog"
)

// A memoryNeed estimates the bytes that one subcarrier takes.
type memoryNeed struct {
	solve float64 // while it is being solved
	kept  float64 // afterwards: its channel, its problem and its result
}

// memoryNeed counts the copies of the design, and the factors of echoes of the given rank. With dense
// set it also counts two copies of each G.
func (s Scenario) memoryNeed(rank, chainsPerAntenna int, dense bool) memoryNeed {
	tx, rx := float64(s.TxAntennas*chainsPerAntenna), float64(s.RxAntennas*chainsPerAntenna)
	streams, echoes := float64(s.Users+s.RadarStreams), float64(rank*(s.Targets+s.Clutter))
	design := float64(tx*streams) + float64(rx*float64(s.Targets))
	const trace = 32 << 10
	need := memoryNeed{
		solve: float64(16 * (float64(design*float64(s.Users+s.Targets+48)) + float64(echoes*(float64(8*(tx+rx))+2*streams+float64(8*float64(rank+s.Targets)))))),
		kept:  float64(16*(float64(3*design)+float64(12*tx*float64(s.Users))+float64(4*echoes*(tx+rx)))) + trace,
	}
	if objects := float64(s.Targets + s.Clutter); dense {
		copies := float64(8 * float64(s.TxAntennas) * float64(s.RxAntennas))
		need.solve += float64(16 * objects * (copies + float64(float64(s.Targets)*(float64(8*tx)+2*streams)) + float64(2*streams*rx)))
		need.kept += float64(16 * objects * copies)
	}
	return need
}

// checkMemory refuses a size at which one subcarrier cannot be solved, or all cannot be kept.
func (s Scenario) checkMemory(rank, chainsPerAntenna int, dense bool) error {
	need := s.memoryNeed(rank, chainsPerAntenna, dense)
	if need.solve > maxBytes {
		return fmt.Errorf("%d transmit and %d receive antennas with %d users, %d targets, %d clutter sources and "+
			"%d radar streams need about %.1f GiB: the limit is %d GiB",
			s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams, need.solve/(1<<30), maxBytes>>30)
	}
	return need.checkSubcarriers(s.Subcarriers, false)
}

// checkSubcarriers refuses more subcarriers than fit. Coupled subcarriers are solved all at once.
// Others, whose polarizations are fixed or held, are solved one by one.
func (m memoryNeed) checkSubcarriers(count int, coupled bool) error {
	each, joint := m.kept, max(m.solve, m.kept)
	if coupled {
		each = joint
	}
	if count <= 1 || float64(count)*each <= maxBytes {
		return nil
	}
	return catalog.Errorf("a joint design on %d subcarriers needs about %.1f GiB, and the limit is %d GiB: %s %d would fit "+
		"(polarizations that are fixed or held can be scored on %d)",
		count, float64(count)*joint/(1<<30), maxBytes>>30, catalog.Name("subcarriers"), max(1, int(maxBytes/joint)), max(1, int(maxBytes/m.kept)))
}
