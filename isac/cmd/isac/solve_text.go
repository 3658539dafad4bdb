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
	if job.stored == nil {
		line("Solver", "%s, %d rounds, %d evaluations", r.Solver.Name(), len(r.Rounds), r.Evaluations)
	} else {
		line("Solver", "none: the stored design is evaluated%s", map[bool]string{true: ", with the best filters"}[s.Targets > 0 && len(job.stored.Design.F.Data) == 0])
	}

	printRatios(&report, "user", "SINR", r.SINR, r.StarvedUsers)
	printRatios(&report, "target", "SCNR", r.SCNR, r.StarvedTargets)

	report.WriteString("\n")
	line("min SINR", "%s", describeMinimum(r.MinSINRdB(), "users"))
	line("min SCNR", "%s", describeMinimum(r.MinSCNRdB(), "targets"))
	line("Status", "%s", r.Status)
	line("Certificate", "%s", r.Certificate.Verdict())
	if job.bound != nil {
		line("Beam bound", "%s", job.bound.BeamBound.Verdict)
	}
	_, err := io.WriteString(w, report.String())
	return err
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
