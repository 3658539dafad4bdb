package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

func (f *solveFlags) registerTruncation(flags *pflag.FlagSet) {
	flags.IntVar(&f.truncation.Rank, "echo-rank", 0, "keep only the `N` largest singular values of each G for the solve, and evaluate the design on the full G")
	flags.Float64Var(&f.truncation.ThresholdDB, "echo-threshold-db", 0, "like --echo-rank, but keep the singular values whose power relative to the largest is at least `X` dB, such as -20")
}

func (f *solveFlags) checkTruncation() error {
	switch t := f.truncation; {
	case f.given("echo-rank") && (isac.Truncation{Rank: t.Rank}.Validate() != nil || t.Rank == 0):
		return fmt.Errorf("--echo-rank is %d: it must be at least 1, and no more than an array has ports", t.Rank)
	case f.given("echo-threshold-db") && (t.Validate() != nil || t.ThresholdDB == 0):
		return fmt.Errorf("--echo-threshold-db is %v: it must be below 0, such as -20, and at least -400", t.ThresholdDB)
	}
	return nil
}

// truncate truncates the G that the solver is given. Without the flags, it adds a note if they would save time.
func (f *solveFlags) truncate(job *solveJob) (err error) {
	c, flag := job.known, f.firstGiven("echo-rank", "echo-threshold-db")
	switch {
	case flag != "" && c.Targets() == 0:
		return usagef("--%s has no effect: the channel has no targets", flag)
	case flag != "":
		job.cut = new(isac.Truncated)
		job.known, *job.cut, err = c.Truncate(f.truncation)
		if job.knownAs != "" {
			job.knownAs = " of " + job.knownAs
		}
		job.knownAs = "the truncated G" + job.knownAs
	case job.stored == nil && job.knownAs == "" && c.Targets() > 0 && hasFullRank(c):
		job.notes = append(job.notes, "G has full or nearly full rank, as a measured one does, so the solve takes several times as long. "+
			"--echo-rank N or --echo-threshold-db X solves with only its largest singular values, and evaluates the design on the full G.")
	}
	return err
}

// hasFullRank is false for rank 2, which is that of one reflection, even if an array has only two ports.
func hasFullRank(c *isac.Channel) bool {
	return c.EchoRank() > 2 && c.EchoRank() == 2*min(c.TxAntennas(), c.RxAntennas())
}

// truncationReport is the truncation, and the solve on the truncated G, in the output of --json.
// The lists have targets first, then clutter.
type truncationReport struct {
	Rank          int         `json:"rank,omitzero"`
	ThresholdDB   float64     `json:"threshold_db,omitzero"`
	RankFound     []int       `json:"rank_found"`
	RankKept      []int       `json:"rank_kept"`
	EnergyDropped []float64   `json:"energy_dropped"`
	Status        isac.Status `json:"status"`
	KKTResidual   jsonNumber  `json:"kkt_residual"`
	MinSCNRdB     jsonNumber  `json:"min_scnr_db"`
}

// reportTruncation returns nil if nothing was truncated.
func (job *solveJob) reportTruncation() *truncationReport {
	if job.cut == nil {
		return nil
	}
	return &truncationReport{job.truncation.Rank, job.truncation.ThresholdDB, job.cut.Found, job.cut.Kept, job.cut.Dropped,
		job.solved.Status, jsonNumber(job.solved.Certificate.Residual), jsonNumber(job.solved.MinSCNRdB())}
}
