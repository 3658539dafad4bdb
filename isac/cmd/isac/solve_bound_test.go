package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestBeamBoundIsReportedOnRequest(t *testing.T) {
	const folder, line = "../../testdata/beambound", "--certify %dp2-start.npz"
	var report struct {
		LeastPower float64 `json:"least_power_w"`
	}
	_, out, _ := runSolve(t, folder, line+" --beam-bound --json")
	if err := json.Unmarshal([]byte(out), &report); err != nil || math.Abs(report.LeastPower-0.508357) > 1e-5 {
		t.Errorf("want CVXOPT's 0.508357 W (%v):\n%s", err, out)
	}
	if _, out, _ = runSolve(t, folder, line+" --beam-bound"); !strings.Contains(out, "Beam bound   Not optimal") {
		t.Errorf("no verdict in\n%s", out)
	}
	if _, out, _ = runSolve(t, folder, line+" --json"); out == "" || strings.Contains(out, "least_power_w") {
		t.Errorf("without the flag:\n%s", out)
	}
}
