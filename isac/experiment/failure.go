package experiment

import (
	"errors"
	"fmt"
	"math"
	"path"
	"runtime"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// Failed is the status of a trial in which the solver or a function of the sweep
// returned an error, panicked or produced NaN. Such a trial is stored and
// counted, and has no metrics.
const Failed isac.Status = "failed"

// panicError is a panic with its place.
type panicError struct {
	cause string
	place runtime.Frame
}

// Error gives the place a line of its own: GoNB dies of a line that has a colon before main.go:N.
func (p panicError) Error() string {
	return fmt.Sprintf("panic: %s, in %s\nat %s:%d", p.cause, path.Base(p.place.Function), p.place.File, p.place.Line)
}

// recoverAs, when deferred, turns a panic into an error. Its place is the innermost
// line of the user's own code, or else the line that panicked.
func recoverAs(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	failure := panicError{cause: shorten(fmt.Sprint(cause))}
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		users := fingerprint.IsUsers(frame.Function)
		if users || failure.place.File == "" && !strings.HasPrefix(strings.TrimPrefix(frame.Function, "internal/"), "runtime") {
			failure.place = frame
		}
		if users {
			break
		}
	}
	*err = failure
}

// failedTrial records err on one line of bounded length, without the folders of this
// machine. The prefix keeps a spreadsheet from reading the text as a formula.
func failedTrial(seed uint64, err error) Trial {
	text := shorten(err.Error())
	if p, panicked := errors.AsType[panicError](err); panicked {
		p.place.File = path.Base(p.place.File)
		text = strings.ReplaceAll(p.Error(), "\n", " ")
	}
	prefix, nan := "error: ", math.NaN()
	if errors.Is(err, isac.ErrInfeasible) && !strings.Contains(text, unreachableInFormat2) {
		prefix = infeasiblePrefix
	}
	return Trial{Seed: seed, Status: Failed, MinSINRdB: nan, MinSCNRdB: nan, KKTResidual: nan, Failure: prefix + text}
}

const (
	infeasiblePrefix = "infeasible: "
	// Formats 1 and 2 mark an infeasible trial only by these words of the solver's error.
	unreachableInFormat2 = " dB is not reachable; the best found is "
)

// Infeasible reports whether the trial [Failed] because the solver found no design that meets the
// constraints. Its Failure says how near the best design came.
func (t Trial) Infeasible() bool {
	return strings.HasPrefix(t.Failure, infeasiblePrefix) || strings.Contains(t.Failure, unreachableInFormat2)
}

// Infeasible counts the trials that are [Trial.Infeasible]. [Tally] counts them among the failed ones.
func (s Series) Infeasible() (trials int) {
	for _, t := range s.Trials {
		if t.Infeasible() {
			trials++
		}
	}
	return trials
}

func shorten(text string) string {
	const maxBytes = 300
	text = strings.Join(strings.Fields(text), " ")
	return strings.ToValidUTF8(text[:min(len(text), maxBytes)], "")
}

// describeFailure names a trial and why it failed.
func (s Series) describeFailure(seed uint64, reason string) string {
	return fmt.Sprintf("%s at x = %s, seed %d: %s", s.Method.Name, s.xText, seed, strings.TrimPrefix(reason, "error: "))
}

// failures says how many trials failed and why the first did, apart from the infeasible ones. It is empty if none did.
func (r *Results) failures() string {
	var first string
	var failed, all int
	for _, s := range r.orEmpty().Series {
		for _, t := range s.Trials {
			if all++; t.Status != Failed || t.Infeasible() {
				continue
			}
			if failed++; failed == 1 {
				first = s.describeFailure(t.Seed, t.Failure)
			}
		}
	}
	if failed == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d trials failed, first %s", failed, all, first)
}
