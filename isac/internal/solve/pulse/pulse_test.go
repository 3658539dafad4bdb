package pulse_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/solve/pulse"
	"example.com/polarisac/isac/nb"
)

// shown returns the lines that one solve displays.
func shown(ctx context.Context, t *testing.T, solver isac.Solver, patience time.Duration) (lines []string) {
	t.Helper()
	usual := pulse.Patience
	defer func() { pulse.Open, pulse.Patience = nil, usual }()
	pulse.Patience = patience
	pulse.Open = func() pulse.Display { return func(line string) { lines = append(lines, line) } }

	scenario := isac.DefaultScenario()
	scenario.TxAntennas, scenario.RxAntennas, scenario.Users, scenario.Targets, scenario.Clutter = 4, 4, 2, 1, 1
	if _, err := solver.Solve(ctx, nb.Problem(scenario, 1)); err != nil {
		t.Fatal(err)
	}
	return lines
}

func TestOnlyALongSolveShowsProgressAndThenRemovesIt(t *testing.T) {
	for _, solver := range []isac.Solver{isac.EPPRMGD{}, isac.EPLBFGS(), isac.ALM{}} {
		lines := shown(t.Context(), t, solver, 0)
		if len(lines) < 2 || !strings.HasPrefix(lines[0], solver.Name()+": round 1, ") || lines[len(lines)-1] != "" {
			t.Errorf("%s shows %q", solver.Name(), lines)
		}
		if lines := shown(t.Context(), t, solver, time.Hour); lines != nil {
			t.Errorf("%s shows %q before it is long", solver.Name(), lines)
		}
		if lines := shown(pulse.Quiet(t.Context()), t, solver, 0); lines != nil {
			t.Errorf("%s shows %q to a caller that has its own progress", solver.Name(), lines)
		}
	}
}
