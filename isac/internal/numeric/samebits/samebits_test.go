package samebits

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// guarded lists the packages that feed a result. What they import from this module is guarded too.
var guarded = []string{
	"isac",
	"isac/exchange",
	"isac/experiment",
}

// targets are the builds in which the compiler fuses. The integration tests add GOAMD64=v3, whose
// patterns are among those of arm64 and which takes as long again to compile.
var targets = [][]string{{"GOARCH=arm64"}}

func overTargets(t *testing.T, packages []string, verify func(t *testing.T, findings []string)) {
	for _, target := range targets {
		t.Run(strings.Join(target, ","), func(t *testing.T) {
			findings, err := inspect(target, packages)
			if err != nil {
				t.Fatal(err)
			}
			verify(t, findings)
		})
	}
}

func TestResultsDoNotDependOnTheProcessor(t *testing.T) {
	overTargets(t, guarded, func(t *testing.T, findings []string) {
		if len(findings) > 0 {
			t.Errorf("these round differently on some processors; see `go doc ./isac/internal/numeric/elementary`:\n%s", strings.Join(findings, "\n"))
		}
	})
}

// The guard leans on a debugging flag of the compiler, so this also tells when a release changes that.
func TestTheGuardFindsEachMarkedLineAndNoOther(t *testing.T) {
	const folder = "isac/internal/numeric/samebits/testdata/careless"
	source, err := os.ReadFile("testdata/careless/careless.go")
	if err != nil {
		t.Fatal(err)
	}
	overTargets(t, []string{folder}, func(t *testing.T, findings []string) {
		for i, line := range strings.Split(string(source), "\n") {
			place := folder + "/careless.go:" + strconv.Itoa(i+1) + ":"
			found := slices.ContainsFunc(findings, func(f string) bool { return strings.HasPrefix(f, place) })
			if marked := strings.HasSuffix(line, "// found"); found != marked {
				t.Errorf("%s found is %v for: %s", place, found, line)
			}
		}
	})
}
