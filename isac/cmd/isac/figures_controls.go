package main

import (
	"errors"

	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
)

// controlSweeps are the published sweeps that test our own choices: the objective, and our
// assumptions about the printed method.
func controlSweeps() []experiment.Sweep {
	return []experiment.Sweep{experiment.Objectives(experiment.Antennas()), experiment.Objectives(experiment.SNR()), experiment.Assumptions()}
}

// controlDrawings returns the figures of the control sweeps that are stored in full, under the names
// that notebooks 08 and 09 give them.
func controlDrawings(flags sweepFlags, a experiment.Average) (all []drawing, err error) {
	store, err := flags.store()
	if err != nil {
		return nil, err
	}
	for _, sweep := range controlSweeps() {
		if flags.trials > 0 {
			sweep.Trials = flags.trials
		}
		r, err := store.Load(sweep)
		if err == nil {
			r, err = r.Balanced()
		}
		switch {
		case errors.Is(err, experiment.ErrNoTrials):
		case err != nil:
			return nil, err
		case sweep.Name == experiment.Assumptions().Name:
			all = append(all, drawing{"snr-readings", figure.Overview(r, a)},
				drawing{"fig06-sinr-snr-assumptions", figure.Range(r, experiment.SINR, a, "Range over our assumptions")})
		default:
			all = append(all, drawing{sweep.Name, figure.Overview(r, a)})
		}
	}
	return all, nil
}
