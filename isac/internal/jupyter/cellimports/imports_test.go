package cellimports

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/modfile"
)

// modulesOf lists the modules behind packages. It fails where go.mod or go.sum lacks one.
func modulesOf(t *testing.T, arguments ...string) []string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list", "-mod=readonly", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}"}, arguments...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOWORK=off"), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, &stderr)
	}
	return slices.Compact(slices.Sorted(strings.FieldsSeq(string(out))))
}

func TestACellCanImportEveryPackage(t *testing.T) {
	data, err := os.ReadFile("../../../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	file, err := modfile.Parse("go.mod", data, nil)
	if err != nil {
		t.Fatal(err)
	}
	kept := modulesOf(t, "-tags=cells", ".")
	for _, module := range modulesOf(t, "gonum.org/v1/gonum/...", "gonum.org/v1/plot/...", "github.com/go-gota/gota/...") {
		if !slices.ContainsFunc(file.Require, func(r *modfile.Require) bool { return r.Mod.Path == module }) {
			t.Errorf("go.mod does not list %s, so `go mod download` would not fetch it", module)
		}
		if !slices.Contains(kept, module) {
			t.Errorf("imports.go does not reach %s, so `go mod tidy` could drop it", module)
		}
	}
}
