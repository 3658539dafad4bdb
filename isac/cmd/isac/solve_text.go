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
	printChannel(line, job, r)
	printProblem(line, job, r)
	if len(r.Subcarriers) > 0 {
		printSubcarriers(&report, job.reportSubcarriers(r), job.scored)
		fmt.Fprintf(&report, "\nThe SINRs, the SCNRs and their minima below are means in dB over these %d subcarriers.\n", len(r.Subcarriers))
	}
	printRatios(&report, "user", "SINR", r.SINR, r.StarvedUsers)
	printRatios(&report, "target", "SCNR", r.SCNR, r.StarvedTargets)
	report.WriteString("\n")
	printOutcome(line, job, r)
	printAdditions(line, job)
	_, err := io.WriteString(w, report.String())
	return err
}

func printChannel(line reportLine, job *solveJob, r *isac.Result) {
	s := job.reportedScenario(r)
	line("Channel", "%s", strings.Join(job.source, "\n"+strings.Repeat(" ", 13)))
	line("Sizes", "users %d, targets %d, clutter sources %d, radar streams %d", s.Users, s.Targets, s.Clutter, s.RadarStreams)
	var planar, band string
	if s.ArrayRows > 1 {
		planar = fmt.Sprintf("; planar, with %d rows", s.ArrayRows)
	}
	if tx, rx := r.Problem.RFChains(); s.Targets > 0 {
		line("Arrays", "%d transmit and %d receive antennas, %d and %d RF chains%s", s.TxAntennas, s.RxAntennas, tx, rx, planar)
	} else {
		line("Array", "%d transmit antennas, %d RF chains%s", s.TxAntennas, tx, planar)
	}
	if s.BandwidthMHz > 0 {
		band = fmt.Sprintf("; bandwidth %g MHz", s.BandwidthMHz)
	}
	if job.drawn {
		band += fmt.Sprintf(", delay spread %g ns", s.DelaySpreadNs)
	}
	if s.Subcarriers > 1 {
		line("Subcarriers", "%d that share their polarizations, each with the transmit power below%s", s.Subcarriers, band)
	}
	line("Powers", "%s", describePowers(s))
}

func printProblem(line reportLine, job *solveJob, r *isac.Result) {
	s, scheme := r.Problem.Scenario(), r.Problem.Scheme()
	if job.solved != nil {
		scheme = job.solved.Problem.Scheme()
	}
	line("Scheme", "%s: %s", scheme.Name, scheme.Label)
	line("Objective", "%s", describeObjective(s, scheme, r.Problem.Objective()))
	job.reportVariant(r).print(line)
	if nmse, robust := job.reportedNMSE(r); nmse != (isac.NMSE{}) {
		line("CSI", "%s", describeEstimate(nmse, robust, job.simulatesEstimate()))
	}
	if job.cut != nil {
		line("Truncation", "%v", *job.cut)
	}
	if job.heldOn != "" {
		line("Scored on", "%s; the polarizations are held, and W and F are solved again by alm", job.heldOn)
	}
	switch solved := job.solved; {
	case solved != nil:
		line("Solver", "%s, %s, %d evaluations", solved.Solver.Name(), counted(len(solved.Rounds), "outer iteration"), solved.Evaluations)
	case s.Targets > 0 && len(job.stored.Designs()[0].F.Data) == 0:
		line("Solver", "none: the stored design is evaluated, with the optimal receive filters")
	default:
		line("Solver", "none: the stored design is evaluated")
	}
}

func describeObjective(s isac.Scenario, scheme isac.Scheme, o isac.Objective) string {
	text := o.String()
	switch {
	case scheme.SumRate:
		text = "sum rate"
	case o.Kind == isac.KindPower && s.Targets == 0:
		return fmt.Sprintf("least power with SINR ≥ %g dB", o.MinSINRdB)
	case o.Kind == isac.KindPower && s.Users == 0:
		return fmt.Sprintf("least power with SCNR ≥ %g dB", o.MinSCNRdB)
	case o.Kind != isac.KindLinear && o.Kind != isac.KindDecibel:
		return text
	}
	if s.Users > 0 && s.Targets > 0 {
		text += fmt.Sprintf(", ρ = %g", s.Rho)
	}
	return text
}

func describeEstimate(nmse isac.NMSE, robust, simulated bool) string {
	var sides []string
	for i, ratio := range [2]float64{nmse.Users, nmse.Echoes} {
		if ratio > 0 {
			sides = append(sides, fmt.Sprintf("%.4g dB (%s)", isac.DB(ratio), [2]string{"users", "echoes"}[i]))
		}
	}
	text := "NMSE " + strings.Join(sides, " and ")
	switch {
	case !simulated:
		return text + "; robust design; the results below count the expected interference from estimation errors"
	case robust:
		return text + "; robust design on a simulated estimate; the results below are on the true channel"
	}
	return text + "; designed on a simulated estimate as if it were exact; the results below are on the true channel"
}

// printSubcarriers prints one row for each subcarrier. If only some were scored, numbers says which.
func printSubcarriers(w io.Writer, parts []subcarrierReport, numbers []int) {
	fmt.Fprintf(w, "\nsubcarrier  min SINR (dB)  min SCNR (dB)  power (dBm)  KKT residual\n")
	column := func(dB jsonNumber) string {
		if math.IsInf(float64(dB), 1) {
			return "–"
		}
		return fmt.Sprintf("%.3f", dB)
	}
	for s, part := range parts {
		var origin string
		if numbers != nil && numbers[len(numbers)-1] != len(numbers) {
			origin = fmt.Sprintf("  (number %d of all)", numbers[s])
		}
		fmt.Fprintf(w, "%10d  %13s  %13s  %11.3f  %12.1e%s\n", s+1, column(part.MinSINRdB), column(part.MinSCNRdB), part.PowerDBm, part.KKTResidual, origin)
	}
}

// printOutcome gives the status of the solve. The certificate is about the reported channel.
func printOutcome(line reportLine, job *solveJob, r *isac.Result) {
	scnr, status, verdict := describeMinimum(r.MinSCNRdB(), "targets"), string(r.Status), r.Certificate.Verdict()
	switch solved, design := job.solved, job.reportDesign(); {
	case design != nil:
		status = fmt.Sprintf("%s on %s (residual %.1e), where it has %s", solved.Status, design.Channel, design.KKTResidual, describeMinima(design.MinSINRdB, design.MinSCNRdB))
		verdict = map[bool]string{true: "For W and F alone: ", false: "On the true channel: "}[job.knownAs == ""] + verdict
	case job.cut != nil:
		scnr += fmt.Sprintf(" on the full G, as in the table; %.3f dB on the truncated one", solved.MinSCNRdB())
		status = fmt.Sprintf("%s on the truncated G (residual %.1e)", solved.Status, solved.Certificate.Residual)
		verdict = "On the full G: " + verdict
	case r.Scored && r.Status != isac.Converged:
		status = "only scored: the design was made for another channel or problem"
	}
	line("min SINR", "%s", describeMinimum(r.MinSINRdB(), "users"))
	line("min SCNR", "%s", scnr)
	if r.Problem.Objective().Kind == isac.KindPower {
		line("Power", "%.6f dBm (%.6g W)", r.PowerDBm(), isac.Watts(r.PowerDBm()))
	}
	line("Status", "%s", status)
	line("Certificate", "%s", verdict)
}

// printAdditions prints what --beam-bound and --score-other-subcarriers have computed.
func printAdditions(line reportLine, job *solveJob) {
	for s, bound := range job.bounds {
		if len(job.bounds) == 1 {
			line("Beam bound", "%s", bound.BeamBound.Verdict)
		} else {
			line("Beam bound", "subcarrier %d: %s", s+1, bound.BeamBound.Verdict)
		}
	}
	if others := job.others; others != nil {
		text := describeMinima(others.MinSINRdB, others.MinSCNRdB)
		if job.Objective.Kind == isac.KindPower {
			text += fmt.Sprintf(", power %.3f dBm", others.PowerDBm)
		}
		if others.Infeasible == others.Subcarriers {
			text = "no feasible design on any"
		} else if others.Infeasible > 0 {
			text += fmt.Sprintf("; %d infeasible ones are left out", others.Infeasible)
		}
		line("Others", "means over the file's other %s, with the polarizations held: %s", counted(others.Subcarriers, "subcarrier"), text)
	}
}

// describeMinima leaves out a minimum that is +Inf because there are no users or no targets.
func describeMinima(sinrDB, scnrDB jsonNumber) string {
	var texts []string
	for i, dB := range [2]jsonNumber{sinrDB, scnrDB} {
		if !math.IsInf(float64(dB), 1) {
			texts = append(texts, fmt.Sprintf("min %s %.3f dB", [2]string{"SINR", "SCNR"}[i], dB))
		}
	}
	return strings.Join(texts, " and ")
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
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
