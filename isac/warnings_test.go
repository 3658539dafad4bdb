package isac_test

import (
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func TestWarningsAreSelectedByKind(t *testing.T) {
	all := must(isac.EPPRMGD{Rounds: 1, Steps: 1}.Solve(t.Context(), small.with(settings{"snr_db": -90}).problem(1))).Diagnose()
	weak := all.Of(isac.WarnWeakSignal)
	if len(weak) != 1 || !strings.Contains(weak[0].Text, "below −40 dB") || len(all.Of(isac.WarnNotConverged, isac.WarnWeakSignal)) != 2 {
		t.Fatalf("got %q", all)
	}
	if rest := all.Without(isac.WarnWeakSignal); len(rest) != len(all)-1 || slices.Contains(rest, weak[0]) || !slices.Contains(all, weak[0]) {
		t.Errorf("got %q from %q", rest, all)
	}
}

func TestAdviceNamesTheCauseAndOnlyWhatCanHelp(t *testing.T) {
	unpolarized := func(rows ...[]complex128) *isac.Problem {
		return must(isac.NewProblem(settings{"snr_db": 20}.scenario(), must(isac.NewUnpolarizedChannel(cmat.FromRows(rows...)))))
	}
	scene := must(small.scenario().DrawScene(1))
	scene.Clutter[1] = scene.Targets[0]
	scene.Clutter[1].Gain *= 3
	twins := must(isac.NewProblem(small.scenario(), must(small.scenario().Channel(scene))))

	for _, c := range []struct {
		solver   isac.Solver
		problem  *isac.Problem
		kind     isac.WarningKind
		want     string
		unwanted []string
	}{
		{isac.ALM{}, unpolarized([]complex128{1, 1i, 0}, []complex128{0, 1, 1}, []complex128{2i, -2, 0}),
			isac.WarnStarvedUsers, "Users 1 and 3 have the same channel", []string{"starts", "ρ", "antennas"}},
		{isac.ALM{}, unpolarized([]complex128{1}, []complex128{2}, []complex128{3}),
			isac.WarnStarvedUsers, "no design reaches a min SINR of -3.0 dB", []string{"starts", "ρ"}},
		{isac.ALM{}, unpolarized([]complex128{1, 0}, []complex128{0, 0.01}),
			isac.WarnStarvedUsers, "This is the global optimum", []string{"starts", "ρ", "same channel"}},
		{isac.ALM{}, twins, isac.WarnStarvedTargets, "target 1 and clutter source 2 have the same echo channel", []string{"starts"}},
		{isac.ALM{}, small.problem(1, isac.WithRho(0.999)), isac.WarnStarvedUsers, "a smaller ρ", []string{"global"}},
		{isac.ALM{}, small.problem(1, isac.WithObjective(isac.SINRFloor(-20))), isac.WarnStarvedUsers, "raise the minimum SINR", []string{"ρ"}},
		{isac.ALM{Tolerance: 0.1}, small.problem(1), isac.WarnNotConverged, "its tolerance of 0.1", []string{"iterations"}},
		{isac.EPLBFGS(), small.with(settings{"snr_db": 40}).problem(1), isac.WarnNotConverged, "several dB below", nil},
	} {
		r := must(c.solver.Solve(t.Context(), c.problem))
		text := strings.Join(r.Diagnose().Of(c.kind).Texts(), " ")
		if !strings.Contains(text, c.want) || slices.ContainsFunc(c.unwanted, func(word string) bool { return strings.Contains(text, word) }) {
			t.Errorf("want %q and none of %q: %q", c.want, c.unwanted, r.Warnings())
		}
	}
}

func TestWarningsOfAJointResultNameTheSubcarrier(t *testing.T) {
	apart, same := cmat.Identity(2), cmat.FromRows([]complex128{1, 1}, []complex128{1, 1})
	channel := must(isac.JoinSubcarriers([]*isac.Channel{must(isac.NewUnpolarizedChannel(apart)), must(isac.NewUnpolarizedChannel(same))}))
	p := must(isac.NewProblem(settings{"snr_db": 20}.scenario(), channel))
	designs := []*isac.Design{p.Subcarrier(0).Start(), p.Subcarrier(1).Start()}
	designs[0].W = cmat.Scale(2, designs[0].W)
	text := strings.Join(must(p.NewJointResult(isac.ALM{}, designs)).Warnings(), "\n")
	for _, want := range []string{"not feasible on subcarrier 1 of 2: ‖W‖² is 40 W", "dB on subcarrier 2 of 2. Users 1 and 2 have the same channel"} {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}
