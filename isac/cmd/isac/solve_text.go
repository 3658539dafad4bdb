package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

func describePowers(s isac.Scenario) string {
	return fmt.Sprintf("transmit power %g dBm, noise %g dBm (users) and %g dBm (radar)", s.PowerDBm, s.UserNoiseDBm, s.RadarNoiseDBm)
}

// A reportLine adds a labelled line to the text report.
type reportLine func(label, format string, args ...any)

func printSolveText(w io.Writer, job *solveJob, r *isac.Result) error {
	var report strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&report, "%-12s %s\n", label, fmt.Sprintf(format, args...))
	}
	s, scheme := r.Problem.Scenario(), r.Problem.Scheme()
	tx, rx := r.Problem.RFChains()
	line("Channel", "%s", strings.Join(job.source, "\n"+strings.Repeat(" ", 13)))
	line("Sizes", "users %d, targets %d, clutter sources %d, radar streams %d", s.Users, s.Targets, s.Clutter, s.RadarStreams)
	if s.Targets > 0 {
		line("Arrays", "%d transmit and %d receive antennas, %d and %d RF chains", s.TxAntennas, s.RxAntennas, tx, rx)
	} else {
		line("Array", "%d transmit antennas, %d RF chains", s.TxAntennas, tx)
	}
	line("Powers", "%s", describePowers(s))
	line("Scheme", "%s: %s", scheme.Name, scheme.Label)
	objective := r.Problem.Objective().String()
	if scheme.SumRate {
		objective = "sum rate"
	}
	if s.Users > 0 && s.Targets > 0 && r.Problem.Objective().Kind != isac.KindFloor {
		objective += fmt.Sprintf(", ρ = %g", s.Rho)
	}
	line("Objective", "%s", objective)
	reportVariant(r).print(line)
	if job.cut != nil {
		line("Truncation", "%v", *job.cut)
	}
	if job.stored == nil {
		line("Solver", "%s, %d rounds, %d evaluations", r.Solver.Name(), len(r.Rounds), r.Evaluations)
	} else {
		line("Solver", "none: the stored design is evaluated%s", map[bool]string{true: ", with the best filters"}[s.Targets > 0 && len(job.stored.Design.F.Data) == 0])
	}

	printRatios(&report, "user", "SINR", r.SINR, r.StarvedUsers)
	printRatios(&report, "target", "SCNR", r.SCNR, r.StarvedTargets)

	report.WriteString("\n")
	line("min SINR", "%s", describeMinimum(r.MinSINRdB(), "users"))
	printOutcome(line, job, r)
	if job.bounds != nil {
		line("Beam bound", "%s", job.bounds[0].BeamBound.Verdict)
	}
	_, err := io.WriteString(w, report.String())
	return err
}

// printOutcome gives a status only where it is that of a solve.
func printOutcome(line reportLine, job *solveJob, r *isac.Result) {
	scnr, status, verdict := describeMinimum(r.MinSCNRdB(), "targets"), string(r.Status), r.Certificate.Verdict()
	if solved := job.solved; job.cut != nil {
		scnr += fmt.Sprintf(" on the full G, as in the table; %.3f dB on the truncated one", solved.MinSCNRdB())
		status = fmt.Sprintf("%s on the truncated G (residual %.1e)", solved.Status, solved.Certificate.Residual)
		verdict = "On the full G: " + verdict
	} else if r.Scored && r.Status != isac.Converged {
		status = "only scored: the design was made for another channel or problem"
	}
	line("min SCNR", "%s", scnr)
	line("Status", "%s", status)
	line("Certificate", "%s", verdict)
}

func printRatios(w io.Writer, who, ratio string, values []float64, starved []int) {
	if len(values) > 0 {
		fmt.Fprintf(w, "\n%6s  %s (dB)  %12s\n", who, ratio, "linear")
	}
	for i, value := range values {
		fmt.Fprintf(w, "%6d  %9.3f  %12.6g%s\n", i+1, isac.DB(value), value, map[bool]string{true: "  starved"}[slices.Contains(starved, i)])
	}
}

func describeMinimum(dB float64, of string) string {
	if math.IsInf(dB, 1) {
		return "– (no " + of + ")"
	}
	return fmt.Sprintf("%.6f dB", dB)
}
