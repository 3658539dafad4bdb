package isac

import "example.com/polarisac/isac/internal/kernel"

type preconditioner struct {
	*evaluator
	free blocks
	turn [3]float64
}

func newPreconditioner(e *evaluator, free blocks) *preconditioner {
	return &preconditioner{evaluator: e, free: free, turn: [3]float64{float64(e.tx.antennas) * tune("tx", 1), float64(e.rx.antennas) * tune("rx", 1), tune("pu", 1)}}
}

func (p *preconditioner) update(x *iterate, slopes perSide) {}

func (p *preconditioner) apply(v *tangent, scale float64) {
	w := v.w.Flat()
	kernel.Combine(w, scale, w, 0, w, w)
	for group, turn := range v.turn {
		kernel.Combine(turn, scale*p.turn[group], turn, 0, turn, turn)
	}
}
