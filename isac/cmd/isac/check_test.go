package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"example.com/polarisac/isac/check"
)

func TestCheckPrintsTheTable(t *testing.T) {
	var stdout, stderr strings.Builder
	if status := execute(t.Context(), []string{"check"}, &stdout, &stderr); status != 0 {
		t.Fatalf("status %d\n%s%s", status, &stdout, &stderr)
	}
	for _, want := range []string{"equation", "compared with", "error", "verdict", "(46)", "misprinted", "checks passed"} {
		if !strings.Contains(stdout.String(), want) {
			t.Errorf("the table lacks %q:\n%s", want, &stdout)
		}
	}
}

func TestCheckReportsAFailure(t *testing.T) {
	results := []check.Result{
		check.Gradient("sine", math.Sin, math.Cos, 1.0),
		check.Gradient("root", math.Sqrt, math.Cos, -1.0),
	}
	for _, asJSON := range []bool{false, true} {
		var out strings.Builder
		if err := reportChecks(&out, results, asJSON); err == nil || !strings.Contains(err.Error(), "1 of 2 checks failed; the first is root") {
			t.Errorf("error %v", err)
		}
		if !asJSON {
			if !strings.Contains(out.String(), "FAIL") {
				t.Errorf("no failed row:\n%s", &out)
			}
			continue
		}
		var rows []struct {
			Passed bool
			Error  *float64
		}
		err := json.Unmarshal([]byte(out.String()), &rows)
		if err != nil || len(rows) != 2 || !rows[0].Passed || rows[0].Error == nil || rows[1].Passed || rows[1].Error != nil {
			t.Errorf("%v in\n%s", err, &out)
		}
	}
}
